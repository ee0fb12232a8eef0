/* What a record means, as both the text and the JSON show it. */
#ifndef LUGE_STACKMAPS_INSPECT_MEANING_H
#define LUGE_STACKMAPS_INSPECT_MEANING_H

#include "stackmaps/inspect/debug_info.h"

/* X(NAME, as shown), in the order in which a record's values are shown. */
#define LUGE_ROLES(X)                                                                              \
    X(ROOT, "root")                                                                                \
    X(DERIVED, "derived")                                                                          \
    X(ALLOCA, "alloca")                                                                            \
    X(CONSTANT, "constant")                                                                        \
    X(DEOPT, "deopt")                                                                              \
    X(VALUE, "value")

typedef enum luge_role {
#define LUGE_ROLE_ENUMERATOR(NAME, shown) LUGE_ROLE_##NAME,
    LUGE_ROLES(LUGE_ROLE_ENUMERATOR)
#undef LUGE_ROLE_ENUMERATOR
} luge_role;

/* The word for a role. */
const char *luge_role_name(luge_role role);

/* Whether a collector reads the value. */
static inline bool luge_role_is_traced(luge_role role)
{
    return role <= LUGE_ROLE_ALLOCA;
}

typedef struct luge_recorded_value {
    luge_role role;
    const luge_location *location;
    const luge_location *base; /* of a derived pointer, else NULL */
    const char *variable;      /* or NULL */
} luge_recorded_value;

/* Start with all zero, and use it for many records, so that its arrays are reused. */
typedef struct luge_meaning {
    const char *kind; /* "statepoint", "patchpoint" or "stackmap" */
    bool is_statepoint;
    luge_statepoint statepoint;
    luge_source_line source;
    LUGE_ARRAY(luge_recorded_value) values; /* a root comes once, however many pairs it is in */
    luge_debug_scope scope;
} luge_meaning;

/* Reads a record as a statepoint, unless it has another shape or is a plain stack map that only
 * imitates one: its "roots" are in registers, and there is no call before it. */
bool luge_read_statepoint(const luge_binary *binary, const luge_mapped_function *function,
                          const luge_stackmap_record *record, luge_statepoint *statepoint);

/* Fills in `meaning`, but for what comes from debug information. */
void luge_meaning_decode(const luge_binary *binary, const luge_mapped_function *function,
                         const luge_stackmap_record *record, luge_meaning *meaning);

/* Fills in all of `meaning`. */
void luge_meaning_explain(const luge_binary *binary, const luge_mapped_function *function,
                          const luge_stackmap_record *record, luge_meaning *meaning);

#endif
