/* The text of a source file, and places in it. */
#ifndef LUGE_FRONTEND_SYNTAX_SOURCE_H
#define LUGE_FRONTEND_SYNTAX_SOURCE_H

#include "support/array.h"

#include <stdbool.h>
#include <stdint.h>

/* How deeply brackets, blocks, types and prefix operators may nest. */
enum { LUGE_NESTING_LIMIT = 500 };

typedef struct luge_source {
    const char *path; /* as messages and backtraces show it */
    const char *text; /* lines end in '\n'; a NUL follows the last byte */
    uint32_t size_bytes;
    uint32_t rank; /* errors in a source of lower rank are printed first */
} luge_source;

/* The bytes of a source from `start` up to `end`. */
typedef struct luge_span {
    uint32_t start;
    uint32_t end;
} luge_span;

/* From the start of `first` to the end of `last`. */
static inline luge_span luge_span_join(luge_span first, luge_span last)
{
    return (luge_span){first.start, last.end};
}

/* A name as it was written at one place. */
typedef struct luge_name {
    const char *text; /* equal names in one program have the same address */
    luge_span span;
} luge_name;

/* Whether a name is `_`, which binds nothing. */
static inline bool luge_is_placeholder(const char *name)
{
    return name[0] == '_' && name[1] == '\0';
}

/* A character, or a single byte that is not UTF-8. */
typedef struct luge_character {
    uint32_t code_point; /* or the byte */
    uint32_t size_bytes;
    bool is_utf8;
} luge_character;

/* The character that starts at `offset`. */
luge_character luge_source_character(const luge_source *source, uint32_t offset);

/* Where an offset lies. Both numbers start at 1, and a column counts characters. */
typedef struct luge_position {
    uint32_t line;
    uint32_t column;
    luge_span line_span; /* the whole line, without its '\n' */
} luge_position;

/* The position of `offset`, found by counting on from `earlier`, which must not lie on a later
 * line. All zero stands for the start of the file. */
luge_position luge_source_position(const luge_source *source, luge_position earlier,
                                   uint32_t offset);

#endif
