/* A binary's sections, symbols and relocations, none of which is trusted. */
#ifndef LUGE_STACKMAPS_INSPECT_SECTIONS_H
#define LUGE_STACKMAPS_INSPECT_SECTIONS_H

#include "stackmaps/inspect/binary.h"

/* Checks that the section headers and every section lie within the binary, and indexes its code,
 * symbols and relocations. Call this before the others. */
bool luge_sections_read(luge_binary *binary, luge_error *error);

/* Finds the first section called `name` after `*section`, which is all zero at first. */
bool luge_section_find_next(const luge_binary *binary, const char *name, luge_section *section);

/* The header of the section at `index`, or all zero if there is none. */
GElf_Shdr luge_section_header(const luge_binary *binary, size_t index);

/* The code from `place` to the end of its section, or NULL if there is none. */
const uint8_t *luge_code_at(const luge_binary *binary, luge_place place, size_t *size_bytes);

/* The function that starts at `place`, by a global name if it has several; or NULL. */
const luge_symbol *luge_symbol_at(const luge_binary *binary, luge_place place);

/* A field that is to hold an address. */
typedef struct luge_relocation {
    uint64_t offset_bytes; /* in its section */
    luge_symbol symbol;    /* all zero if the addend is the address */
    int64_t addend;
} luge_relocation;

typedef LUGE_ARRAY(luge_relocation) luge_relocations;

/* Lists, by offset, the relocations that a linker or loader has yet to apply to `section`. */
bool luge_relocations_read(const luge_binary *binary, const luge_section *section,
                           luge_relocations *relocations, luge_error *error);

/* The relocation at `offset_bytes`, or NULL. */
const luge_relocation *luge_relocation_at(const luge_relocations *relocations,
                                          uint64_t offset_bytes);

#endif
