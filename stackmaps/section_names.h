/* The sections of a Luge executable that hold its functions, and its root table. The table's
 * offsets count from the start of the first. */
#ifndef LUGE_STACKMAPS_SECTION_NAMES_H
#define LUGE_STACKMAPS_SECTION_NAMES_H

#define LUGE_CODE_SECTION "luge_text"
#define LUGE_ROOTS_SECTION ".luge_roots"

#endif
