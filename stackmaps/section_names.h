/* The sections of a Luge executable that hold its functions, and its root table. The table's
 * offsets count from the start of the first. */
#ifndef LUGE_STACKMAPS_SECTION_NAMES_H
#define LUGE_STACKMAPS_SECTION_NAMES_H

#define LUGE_CODE_SECTION "luge_text"
#define LUGE_ROOTS_SECTION ".luge_roots"

/* The names of roots, for tools. Line N, from 0, is for the statepoints whose ID is N. It has a
 * name and a tab for each of their pairs in LLVM's map, in order; an unknown name is empty. If the
 * two counts differ, LLVM has merged some pairs, and the line does not apply. */
#define LUGE_NAMES_SECTION ".luge_names"

#endif
