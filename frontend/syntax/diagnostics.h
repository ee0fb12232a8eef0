/* Compile errors: collected while the front end runs, and printed in source order at the end.
 *
 *   shapes.luge:7:21: error: expected `int`, found `int?`
 *       7 |     let size: int = sizes.pop();
 *         |                     ^^^^^^^^^^^
 *         = help: unwrap it with `!` ...
 *   shapes.luge:7:15: note: ... */
#ifndef LUGE_FRONTEND_SYNTAX_DIAGNOSTICS_H
#define LUGE_FRONTEND_SYNTAX_DIAGNOSTICS_H

#include "frontend/syntax/source.h"

#include <stdio.h>

/* Errors beyond this many are only counted. */
enum { LUGE_DIAGNOSTIC_LIMIT = 50 };

/* Marks a function whose parameter at `position` is a printf format for those that follow. */
#define LUGE_FORMAT(position) __attribute__((format(printf, position, (position) + 1)))

typedef struct luge_remark {
    const luge_source *source; /* NULL if it is about no place */
    luge_span span;
    const char *message; /* NULL if there is no remark */
} luge_remark;

typedef struct luge_diagnostic {
    luge_arena *arena;
    size_t sequence; /* how many were reported before it */
    luge_remark error;
    const char *help;
    luge_remark note;
} luge_diagnostic;

/* Start with `(luge_diagnostics){.arena = arena}`. */
typedef struct luge_diagnostics {
    luge_arena *arena;
    size_t count;
    LUGE_ARRAY(luge_diagnostic *) kept;
} luge_diagnostics;

/* Records an error. Returns NULL if it will not be shown; the functions that add to an error
 * accept that. */
luge_diagnostic *luge_diagnose(luge_diagnostics *diagnostics, const luge_source *source,
                               luge_span span, const char *format, ...) LUGE_FORMAT(4);

/* The same, for a caller that has its own variable arguments. */
luge_diagnostic *luge_diagnose_list(luge_diagnostics *diagnostics, const luge_source *source,
                                    luge_span span, const char *format, va_list arguments)
    __attribute__((format(printf, 4, 0)));

/* Says how to mend the error, in place of any earlier advice. */
void luge_help(luge_diagnostic *diagnostic, const char *format, ...) LUGE_FORMAT(2);

/* Points at the other place that is involved. */
void luge_note(luge_diagnostic *diagnostic, const luge_source *source, luge_span span,
               const char *format, ...) LUGE_FORMAT(4);

/* Prints the errors, in colour if `stream` is a terminal and NO_COLOR is unset or empty. */
void luge_diagnostics_print(luge_diagnostics *diagnostics, FILE *stream);

#endif
