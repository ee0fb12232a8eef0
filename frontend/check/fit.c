/* Making an expression fit the type that is expected of it. */
#include "frontend/check/checker.h"

bool luge_wraps_to(const luge_source_type *from, const luge_source_type *to)
{
    while (from != to && luge_is_optional(to)) {
        to = luge_element_of(to);
    }
    return from == to;
}

void luge_wrap(luge_checker *checker, luge_expression *node, const luge_source_type *to)
{
    while (node->type != to) {
        luge_expression *value = LUGE_NEW(checker->arena, luge_expression);
        *value = *node;
        *node = (luge_expression){
            .kind = LUGE_EXPRESSION_WRAP,
            .line = value->line,
            .span = value->span,
            .type = luge_optional_of(checker->types, value->type),
            .operand = value,
        };
    }
}

/* `expected` with each unknown part taken from the same place in `found`, where it has one. */
static const luge_source_type *fill_in(luge_checker *checker, const luge_source_type *expected,
                                       const luge_source_type *found)
{
    if (expected == checker->types->unknown) {
        return found;
    }
    if (!expected->is_partial || !luge_have_same_shape(expected, found)) {
        return expected;
    }
    const luge_source_type **parts =
        LUGE_NEW_MANY(checker->arena, const luge_source_type *, expected->part_count);
    for (size_t index = 0; index < expected->part_count; index++) {
        parts[index] = fill_in(checker, expected->parts[index], found->parts[index]);
    }
    return luge_compound_type(checker->types, expected->kind, expected->declaration, parts,
                              expected->part_count);
}

static size_t optional_levels(const luge_source_type *type)
{
    size_t count = 0;
    for (; luge_is_optional(type); type = luge_element_of(type)) {
        count++;
    }
    return count;
}

/* The same, for a value that is first wrapped until it has as many `?`s as are expected. */
static const luge_source_type *complete(luge_checker *checker, const luge_source_type *expected,
                                        const luge_source_type *found)
{
    if (!expected->is_partial) {
        return expected;
    }
    size_t wanted_levels = optional_levels(expected);
    for (size_t levels = optional_levels(found); levels < wanted_levels; levels++) {
        found = luge_optional_of(checker->types, found);
    }
    return fill_in(checker, expected, found);
}

luge_diagnostic *luge_reject_mismatch(luge_checker *checker, const luge_expression *node,
                                      const luge_source_type *expected)
{
    luge_diagnostic *error =
        luge_reject(checker, node->span, "expected `%s`, found `%s`",
                    luge_spelling(checker, expected), luge_spelling(checker, node->type));
    luge_help_convert(checker, error, expected, node->type);
    return error;
}

const luge_source_type *luge_coerce(luge_checker *checker, luge_expression *node,
                                    const luge_source_type *expected, const luge_reason *reason)
{
    const luge_source_type *found = node->type;
    if (node->leaves) {
        node->type = expected;
        return expected;
    }
    const luge_source_type *target = complete(checker, expected, found);
    if (luge_wraps_to(found, target)) {
        luge_wrap(checker, node, target);
        return target;
    }
    if (!luge_is_invalid(found) && !luge_is_invalid(expected)) {
        luge_diagnostic *error = luge_reject_mismatch(checker, node, expected);
        if (reason != NULL && reason->file != NULL && !reason->file->is_library) {
            luge_note(error, &reason->file->source, reason->span, "%s", reason->text);
        }
    }
    return expected->is_partial ? luge_invalid(checker) : expected;
}

const luge_source_type *luge_fit(luge_checker *checker, luge_expression *node,
                                 const luge_source_type *expected, const luge_reason *reason)
{
    luge_check_expression(checker, node, expected);
    return luge_coerce(checker, node, expected, reason);
}

void luge_fit_alike(luge_checker *checker, luge_common_type *common, luge_expression *node)
{
    bool was_partial = common->type->is_partial;
    common->type = luge_fit(checker, node, common->type, &common->reason);
    if (was_partial && !common->type->is_partial) {
        common->reason = (luge_reason){checker->file, node->span, "this one gives the type"};
    }
}
