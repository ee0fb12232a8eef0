/* What the parts of the .lbc reader share. It makes two passes, so that a name may be used before
 * its declaration: the first reads the declarations and the second the bodies of the functions.
 * It checks only what it needs to resolve names, and leaves the rest to the verifier. */
#ifndef LUGE_VM_TEXT_READER_H
#define LUGE_VM_TEXT_READER_H

#include "vm/text/scanner.h"

enum { LUGE_MAX_TYPE_NESTING = 200 };

/* A struct or enum, which exists from its first mention. */
typedef struct luge_mentioned_type {
    luge_type *type;
    luge_lbc_token mention;
    bool is_declared;
    luge_map members; /* the names of its fields or variants */
} luge_mentioned_type;

/* A function whose heading has been read. */
typedef struct luge_body {
    luge_function *function;
    luge_lbc_token start;
    luge_map registers;
    bool has_source; /* its heading has `at` */
} luge_body;

typedef struct luge_reader {
    luge_scanner scanner;
    luge_module *module;
    luge_map aliases;     /* to luge_type */
    luge_map named_types; /* to luge_mentioned_type */
    bool knows_all_types;
    uint32_t type_nesting;
    /* Tables of names, for luge_declare and luge_look_up. */
    luge_map globals;
    luge_map externs;
    luge_map functions;
    luge_map opcodes;
    luge_map builtins;
    LUGE_ARRAY(luge_body) bodies;
} luge_reader;

/* Enters `name` in a table with the next index, from 0. Fails at `place` if it is there. */
void luge_declare(luge_reader *reader, luge_map *table, const char *what, luge_lbc_token place,
                  const char *name);

/* Takes a name, enters it likewise, and returns it. */
const char *luge_read_new_name(luge_reader *reader, luge_map *table, const char *what);

/* Takes a name or a register and returns its index in a table. If it is not there, fails and
 * returns 0. */
uint32_t luge_look_up(luge_reader *reader, const luge_map *table, const char *what);

/* Takes a type. */
const luge_type *luge_read_type(luge_reader *reader);

/* Takes "-> TYPE", or nothing for void. */
const luge_type *luge_read_result_type(luge_reader *reader);

/* Each takes a declaration, after its keyword. */
void luge_read_alias(luge_reader *reader);
void luge_read_struct(luge_reader *reader);
void luge_read_enum(luge_reader *reader);

/* Fails if a type was mentioned but not declared. From then on, an unknown name fails at once. */
void luge_finish_types(luge_reader *reader);

/* The table of the fields of a struct, or of the variants of an enum. */
const luge_map *luge_members_of(const luge_reader *reader, const luge_type *type);

/* Takes "%NAME: TYPE" and adds the register to the function. */
luge_register luge_read_new_register(luge_reader *reader, luge_body *body);

/* Reads the blocks of a function. */
void luge_read_body(luge_reader *reader, luge_body *body);

#endif
