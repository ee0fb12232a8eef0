/* The `verify` option: a check of the whole heap that shares no code with any collector. */
#ifndef LUGE_RUNTIME_VERIFY_H
#define LUGE_RUNTIME_VERIFY_H

#include "runtime/collectors/collector.h"

#include <stdio.h>

/* Checks every header in the heap, every root, and every reference in a reachable object. Writes
 * a line to `report` for each fault, and returns their number. The world must be stopped, with
 * every buffer given back. */
size_t luge_verify_heap(const luge_collector *collector, const luge_roots *roots, FILE *report);

/* The same, to standard error, with a panic if there was a fault. `when` is "before" or "after". */
void luge_verify_or_panic(const luge_collector *collector, const luge_roots *roots,
                          const char *when);

#endif
