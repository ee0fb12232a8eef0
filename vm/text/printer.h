/* Turns the parts of a valid module into .lbc text, for the writer and for listings. */
#ifndef LUGE_VM_TEXT_PRINTER_H
#define LUGE_VM_TEXT_PRINTER_H

#include "support/buffer.h"
#include "vm/bytecode.h"

/* Start with `(luge_printer){.module = module, .text.arena = arena}`. */
typedef struct luge_printer {
    const luge_module *module;
    luge_buffer text;
    uint32_t *aliases; /* by type: the number of its alias. If NULL, long types are cut short */
    /* The function that is being printed. A register is named when it is first printed. */
    const luge_function *function;
    const char **register_names;
    luge_map name_counts; /* how many registers have taken each variable's name */
} luge_printer;

/* Returns a copy of what has been printed, and starts afresh. */
const char *luge_printer_take(luge_printer *printer);

/* Prints a name, in quotes if it needs them. */
void luge_print_name(luge_printer *printer, const char *name);

/* Whether a type is printed as an alias. Types share their parts, so spelling all in full could
 * take exponential space. */
bool luge_type_needs_alias(const luge_type *type);

/* Prints a type, or its alias. */
void luge_print_type(luge_printer *printer, const luge_type *type);

/* Prints what the alias of a type stands for. */
void luge_print_type_parts(luge_printer *printer, const luge_type *type);

/* Prints the name of the extern at `index`. */
void luge_print_extern_name(luge_printer *printer, uint32_t index);

/* Makes `function` the current one, and prints it from `fn` to its result type. */
void luge_print_signature(luge_printer *printer, const luge_function *function);

/* The name of a register of the current function, with its `%`. */
const char *luge_register_name(luge_printer *printer, luge_register named);

/* Prints a register, with its type if it has not been named before. */
void luge_print_declared(luge_printer *printer, luge_register declared);

/* Prints the label of a block. */
void luge_print_label(luge_printer *printer, uint32_t block);

/* Prints an instruction of the current function, without its line. */
void luge_print_instruction(luge_printer *printer, const luge_instruction *instruction);

#endif
