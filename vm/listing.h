/* A function's instructions with the references that are live at each safepoint. */
#ifndef LUGE_VM_LISTING_H
#define LUGE_VM_LISTING_H

#include "vm/bytecode.h"

#include <stdio.h>

/* One instruction. Its texts are as in a .lbc file, so they hold no control characters. */
typedef struct luge_listed_instruction {
    const char *label; /* of the block that it starts, or NULL */
    const char *text;
    uint32_t line; /* in the function's `file` */
    bool is_safepoint;
    LUGE_ARRAY(const char *) live; /* at a safepoint: the registers that hold live references */
} luge_listed_instruction;

typedef struct luge_listing {
    const char *signature;
    LUGE_ARRAY(luge_listed_instruction) instructions;
    size_t safepoint_count;
    size_t root_count; /* the live references, summed over the safepoints */
} luge_listing;

/* Lists one function of a valid module, in `arena`. */
luge_listing luge_list_function(luge_arena *arena, const luge_module *module,
                                const luge_function *function);

/* Writes a listing for people to read. */
void luge_listing_write(const luge_listing *listing, FILE *output);

#endif
