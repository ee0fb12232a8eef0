/* Finds a value that no arm of a `match` covers, after Maranget's "Warnings for pattern matching".
 *
 * The arms form a matrix with a row for each, and a column for each part of the value that is
 * still to be looked at. A *case* is a variant, a literal, `nil` or "not nil". If the first column
 * names every case of its type, each case is searched in turn, with the column replaced by the
 * case's payload. Otherwise an unnamed case is as good as any, and only the rows that accept
 * anything in that column remain. */
#include "frontend/check/checker.h"
#include "support/buffer.h"

#include <inttypes.h>
#include <stdlib.h>

/* The problem is NP-hard, so the search gives up beyond these. */
enum { MOST_CELLS = 1 << 23, DEEPEST_SEARCH = 10000 };

/* From this many cases on, one search without them is cheap beside a search for each. */
enum { MANY_CASES = 16 };

/* A row is a list of cells, which shares its tail with the row that it came from. */
typedef struct cell {
    const luge_pattern *pattern; /* NULL accepts anything */
    const struct cell *rest;
    bool accepts_all; /* this cell and all after it */
} cell;

typedef struct matrix {
    LUGE_ARRAY(const cell *) rows; /* one without columns is NULL */
} matrix;

/* A missed value: its spelling in each column. The columns after the last have `_`. */
typedef struct example {
    const char *text;
    const struct example *rest;
} example;

typedef struct search {
    luge_checker *checker;
    size_t cell_count;
    unsigned depth;
    bool has_given_up;
    const example *missed; /* what the last search that succeeded found */
} search;

static const cell *prepend(search *state, const luge_pattern *pattern, const cell *rest)
{
    bool accepts =
        pattern == NULL || pattern->kind == LUGE_PATTERN_ANY || pattern->kind == LUGE_PATTERN_BIND;
    cell *first = LUGE_NEW(state->checker->arena, cell);
    *first = (cell){accepts ? NULL : pattern, rest, accepts && (rest == NULL || rest->accepts_all)};
    state->cell_count++;
    return first;
}

/* Cases are numbered from 0. Strings go by length, which is enough to find one that is missed. */
static uint64_t case_of(const luge_pattern *pattern)
{
    if (pattern->kind != LUGE_PATTERN_LITERAL) {
        return pattern->kind == LUGE_PATTERN_VARIANT ? pattern->variant
                                                     : pattern->kind == LUGE_PATTERN_PRESENT;
    }
    const luge_expression *literal = pattern->literal;
    return literal->kind == LUGE_EXPRESSION_STRING ? literal->string.size_bytes
                                                   : (uint64_t)literal->integer;
}

static uint64_t case_count(const luge_source_type *type)
{
    switch (type->kind) {
    case LUGE_SOURCE_ENUM:
        return type->declaration->variants.count;
    case LUGE_SOURCE_BOOL:
    case LUGE_SOURCE_OPTIONAL:
        return 2;
    case LUGE_SOURCE_BYTE:
        return UINT8_MAX + 1;
    default:
        return UINT64_MAX;
    }
}

static size_t payload_count(const luge_source_type *type, uint64_t number)
{
    if (type->kind == LUGE_SOURCE_ENUM) {
        return type->declaration->variants.items[number].payload.count;
    }
    return luge_is_optional(type) && number == 1;
}

/* ---- Spelling the example ---- */

static const char *take_text(search *state)
{
    const example *first = state->missed;
    state->missed = first == NULL ? NULL : first->rest;
    return first == NULL ? "_" : first->text;
}

static void put_text(search *state, const char *text)
{
    example *first = LUGE_NEW(state->checker->arena, example);
    *first = (example){text, state->missed};
    state->missed = first;
}

static void spell_variant(search *state, luge_buffer *text, const luge_source_type *type,
                          uint64_t number)
{
    luge_buffer_format(text, "%s.%s",
                       luge_spell_declaration(text->arena, type->declaration, state->checker->file),
                       type->declaration->variants.items[number].name.text);
    size_t count = payload_count(type, number);
    for (size_t index = 0; index < count; index++) {
        luge_buffer_format(text, "%s%s%s", index == 0 ? "(" : ", ", take_text(state),
                           index + 1 == count ? ")" : "");
    }
}

/* Replaces the columns of a case's payload, at the front of the example, by the case itself. */
static void put_case(search *state, const luge_source_type *type, uint64_t number)
{
    luge_buffer text = {.arena = state->checker->arena};
    if (type->kind == LUGE_SOURCE_ENUM) {
        spell_variant(state, &text, type, number);
    } else if (luge_is_optional(type)) {
        luge_buffer_format(&text, number == 0 ? "%s" : "%s?",
                           number == 0 ? "nil" : take_text(state));
    } else if (type->kind == LUGE_SOURCE_BOOL) {
        luge_buffer_add(&text, number == 0 ? "false" : "true");
    } else if (type->kind == LUGE_SOURCE_STR) {
        luge_buffer_add_char(&text, '"');
        for (uint64_t index = 0; index < number; index++) {
            luge_buffer_add_char(&text, 'x');
        }
        luge_buffer_add_char(&text, '"');
    } else if (case_count(type) == UINT64_MAX && type->kind != LUGE_SOURCE_INT) {
        luge_buffer_add(&text, "_");
    } else {
        luge_buffer_format(&text, "%" PRIu64, number);
    }
    put_text(state, luge_buffer_text(&text));
}

/* ---- The search ---- */

static bool misses(search *state, matrix *arms);

/* Rows that accept anything in the first column come first, then the others by their case. */
static int compare_rows(const void *left_item, const void *right_item)
{
    const luge_pattern *left = (*(const cell *const *)left_item)->pattern;
    const luge_pattern *right = (*(const cell *const *)right_item)->pattern;
    if (left == NULL || right == NULL) {
        return (left != NULL) - (right != NULL);
    }
    return (case_of(left) > case_of(right)) - (case_of(left) < case_of(right));
}

/* Adds a row to `narrowed`, with its first cell replaced by `count` cells for the payload. */
static void add_opened_row(search *state, matrix *narrowed, const cell *row, size_t count)
{
    const cell *opened = row->rest;
    while (count-- > 0) {
        opened =
            prepend(state, row->pattern == NULL ? NULL : row->pattern->parts.items[count], opened);
    }
    state->cell_count++;
    LUGE_PUSH(state->checker->arena, &narrowed->rows, opened);
}

/* Adds the first `open_count` rows, which accept any case, for a payload of `count`. */
static void add_open_rows(search *state, matrix *narrowed, const matrix *arms, size_t open_count,
                          size_t count)
{
    for (size_t index = 0; index < open_count; index++) {
        add_opened_row(state, narrowed, arms->rows.items[index], count);
    }
}

static bool has_catch_all(const matrix *arms)
{
    for (size_t index = 0; index < arms->rows.count; index++) {
        if (arms->rows.items[index] == NULL || arms->rows.items[index]->accepts_all) {
            return true;
        }
    }
    return false;
}

/* Whether the rows that accept any case miss a value in the other columns. */
static bool open_rows_miss(search *state, const matrix *arms, size_t open_count)
{
    matrix narrowed = {0};
    add_open_rows(state, &narrowed, arms, open_count, 0);
    return misses(state, &narrowed);
}

static bool misses_in_some_case(search *state, const matrix *arms, size_t open_count,
                                const luge_source_type *type)
{
    if (case_count(type) >= MANY_CASES && !open_rows_miss(state, arms, open_count)) {
        return false;
    }
    size_t next = open_count;
    for (uint64_t number = 0; number < case_count(type) && !state->has_given_up; number++) {
        size_t count = payload_count(type, number);
        matrix narrowed = {0};
        while (next < arms->rows.count && case_of(arms->rows.items[next]->pattern) == number) {
            add_opened_row(state, &narrowed, arms->rows.items[next++], count);
        }
        if (has_catch_all(&narrowed)) {
            continue;
        }
        add_open_rows(state, &narrowed, arms, open_count, count);
        if (misses(state, &narrowed)) {
            put_case(state, type, number);
            return true;
        }
    }
    return false;
}

static bool misses_by_first_column(search *state, matrix *arms)
{
    qsort((void *)arms->rows.items, arms->rows.count, sizeof(const cell *), compare_rows);
    size_t open_count = 0;
    uint64_t unnamed = 0;
    const luge_source_type *type = NULL;
    for (size_t index = 0; index < arms->rows.count; index++) {
        const luge_pattern *pattern = arms->rows.items[index]->pattern;
        if (pattern == NULL) {
            open_count++;
        } else {
            type = pattern->type;
            unnamed += case_of(pattern) == unnamed;
        }
    }
    if (type != NULL && unnamed == case_count(type)) {
        return misses_in_some_case(state, arms, open_count, type);
    }

    if (!open_rows_miss(state, arms, open_count)) {
        return false;
    }
    for (size_t count = type == NULL ? 1 : payload_count(type, unnamed); count > 0; count--) {
        put_text(state, "_");
    }
    if (type != NULL) {
        put_case(state, type, unnamed);
    }
    return true;
}

/* Whether some value matches no row. If so, it is left in `state->missed`. */
static bool misses(search *state, matrix *arms)
{
    if (has_catch_all(arms)) {
        return false;
    }
    if (arms->rows.count == 0) {
        state->missed = NULL;
        return true;
    }
    state->has_given_up |= state->cell_count > MOST_CELLS || state->depth == DEEPEST_SEARCH;
    state->depth++;
    bool found = !state->has_given_up && misses_by_first_column(state, arms);
    state->depth--;
    return found;
}

void luge_check_coverage(luge_checker *checker, const luge_expression *match)
{
    const luge_source_type *type = match->match.subject->type;
    search state = {.checker = checker};
    matrix arms = {0};
    for (size_t index = 0; index < match->match.arms.count; index++) {
        LUGE_PUSH(checker->arena, &arms.rows,
                  prepend(&state, match->match.arms.items[index].pattern, NULL));
    }
    luge_span head = luge_span_join(match->span, match->match.subject->span);
    if (case_count(type) > 0 && misses(&state, &arms)) {
        if (arms.rows.count == 0) {
            put_case(&state, type, 0);
        }
        luge_help(luge_reject(checker, head, "this `match` does not cover `%s`", take_text(&state)),
                  case_count(type) > UINT8_MAX
                      ? "add an arm `_ => ...` for all other values"
                      : "add an arm for it, or `_ => ...` for all other values");
    } else if (state.has_given_up) {
        luge_help(luge_reject(checker, head, "this `match` is too complex to check"),
                  "end it with an arm `_ => ...`");
    }
}
