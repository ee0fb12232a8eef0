/* What the inspector knows of a file: its ELF binaries, and their maps tied to code and names. */
#ifndef LUGE_STACKMAPS_INSPECT_BINARY_H
#define LUGE_STACKMAPS_INSPECT_BINARY_H

#include "stackmaps/inspect/machine.h"
#include "support/array.h"
#include "support/error.h"

#include <gelf.h>

#define LUGE_LLVM_MAPS_SECTION ".llvm_stackmaps"

/* A place in the code. In an object file, the address counts from the start of `section`. In a
 * linked file it is the link-time address, and `section` is 0. */
typedef struct luge_place {
    size_t section;
    uint64_t address;
} luge_place;

/* Orders places by section and then by address, as strcmp would. */
static inline int luge_place_compare(luge_place left, luge_place right)
{
    if (left.section != right.section) {
        return left.section < right.section ? -1 : 1;
    }
    return (left.address > right.address) - (left.address < right.address);
}

typedef struct luge_symbol {
    luge_place place;
    uint64_t size_bytes;
    const char *name; /* NULL if it has none */
    bool is_global;
} luge_symbol;

/* A section's contents, all within the file. */
typedef struct luge_section {
    size_t index;
    uint64_t address;
    const uint8_t *bytes;
    size_t size_bytes;
    size_t file_offset_bytes; /* in the whole file, even if that is an archive */
} luge_section;

typedef struct luge_mapped_function {
    const luge_stackmap_function *map;
    luge_place place;
    const char *name;        /* of its symbol, or NULL */
    const char *source_name; /* from the debug information, or NULL */
    uint64_t size_bytes;     /* 0 if unknown */
    bool is_selected;
} luge_mapped_function;

/* The map of one module. */
typedef struct luge_mapped_module {
    size_t first_function; /* among its binary's */
    size_t function_count;
} luge_mapped_module;

/* A line of LUGE_NAMES_SECTION. */
typedef LUGE_ARRAY(const char *) luge_root_names;

/* An object, executable or shared library; perhaps a member of an archive. */
typedef struct luge_binary {
    luge_arena *arena;
    const char *member; /* its name in the archive, or NULL */
    Elf *elf;
    GElf_Ehdr header;
    const uint8_t *bytes;
    size_t size_bytes;
    size_t file_offset_bytes;
    const luge_machine *machine;     /* NULL unless x86-64 or AArch64 */
    LUGE_ARRAY(luge_symbol) symbols; /* the functions', by place */
    LUGE_ARRAY(luge_section) code;   /* by index in an object file, else by address */
    size_t *relocations_of;          /* for each section, the one that relocates it, or 0 */
    size_t *large_indices_of;        /* for each symbol table, its SHT_SYMTAB_SHNDX, or 0 */
    size_t section_count;
    struct luge_debug_info *debug; /* or NULL */
    LUGE_ARRAY(luge_stackmap *) parsed;
    LUGE_ARRAY(luge_mapped_module) modules;
    LUGE_ARRAY(luge_mapped_function) functions; /* of all modules */
    LUGE_ARRAY(const luge_mapped_function *) selected;
    size_t llvm_bytes;
    const uint8_t *table; /* the valid root table of a Luge executable, or NULL */
    uint64_t code_start;  /* from which the table counts */
    uint64_t code_size_bytes;
    LUGE_ARRAY(luge_root_names) root_names; /* of that code, by statepoint ID */
} luge_binary;

/* Whether it is an object file, whose sections have no addresses yet. */
static inline bool luge_is_object(const luge_binary *binary)
{
    return binary->header.e_type == ET_REL;
}

/* Where a record of `function` applies: for a statepoint, its return address. */
static inline luge_place luge_record_place(const luge_mapped_function *function,
                                           const luge_stackmap_record *record)
{
    return (luge_place){function->place.section, function->place.address + record->offset_bytes};
}

/* A file, with those of its binaries that have stack maps or a root table. */
typedef struct luge_inspected_file {
    const char *path;
    int descriptor;
    Elf *archive; /* or NULL */
    LUGE_ARRAY(luge_binary *) binaries;
} luge_inspected_file;

/* Reads a file, which may be damaged, and fails if it has no maps. Close it either way. */
bool luge_inspected_file_open(luge_arena *arena, const char *path, luge_inspected_file *file,
                              luge_error *error);

/* Releases what the file holds outside its arena. */
void luge_inspected_file_close(luge_inspected_file *file);

/* Fills in a binary of which `arena`, `member`, `elf` and the three fields about its bytes are set.
 * It may turn out to have no maps. */
bool luge_binary_read(luge_binary *binary, luge_error *error);

/* Releases what a binary holds outside its arena, also after a failed read. */
void luge_binary_close(luge_binary *binary);

/* How to show a function: by its name in the source if that is known. Safe to print. */
const char *luge_function_title(const luge_binary *binary, const luge_mapped_function *function);

#endif
