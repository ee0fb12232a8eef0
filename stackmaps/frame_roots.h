/* Reduces a statepoint to the slots that a collector must visit. */
#ifndef LUGE_STACKMAPS_FRAME_ROOTS_H
#define LUGE_STACKMAPS_FRAME_ROOTS_H

#include "stackmaps/common.h"

/* The DWARF numbers of the registers that a slot may be addressed from. */
enum { LUGE_X86_64_FP = 6, LUGE_X86_64_SP = 7, LUGE_AARCH64_FP = 29, LUGE_AARCH64_SP = 31 };

/* Replaces the luge_frame_root items of `roots` with those of `record`: vectors split into lanes,
 * constants left out, each slot once, in the order that luge_table_next_root gives. Fails if a
 * table cannot describe them. */
bool luge_frame_roots_list(const luge_stackmap_record *record, luge_table_target target,
                           luge_stackmap_vector *roots, luge_stackmap_error *error);

#endif
