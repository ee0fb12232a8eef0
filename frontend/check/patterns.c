/* Checks patterns against the type of the value that they match. */
#include "frontend/check/checker.h"

static bool reject_pattern(luge_checker *checker, const luge_pattern *pattern, const char *found)
{
    if (luge_is_invalid(pattern->type)) {
        return false;
    }
    luge_diagnostic *error =
        luge_reject(checker, pattern->span, "expected a pattern for `%s`, found one for %s",
                    luge_spelling(checker, pattern->type), found);
    if (luge_is_optional(pattern->type)) {
        luge_help(error, "the value in an optional is matched by a pattern with `?` after it");
    }
    return false;
}

static bool check_literal(luge_checker *checker, luge_pattern *pattern)
{
    size_t error_count = checker->diagnostics->count;
    const luge_source_type *type = luge_check_expression(checker, pattern->literal, pattern->type);
    if (type != pattern->type) {
        return reject_pattern(
            checker, pattern,
            luge_arena_format(checker->arena, "`%s`", luge_spelling(checker, type)));
    }
    return checker->diagnostics->count == error_count;
}

static bool has_right_payload(luge_checker *checker, const luge_pattern *pattern,
                              const luge_variant_declaration *variant)
{
    size_t count = variant->payload.count;
    if (pattern->parts.count == count && pattern->has_parentheses == (count > 0)) {
        return true;
    }
    luge_diagnostic *error =
        count == 0 ? luge_reject(checker, pattern->span, "`%s` has no payload, so it takes no `()`",
                                 variant->name.text)
                   : luge_reject(checker, pattern->span, "`%s` holds %s, but this pattern has %zu",
                                 variant->name.text, luge_count_of(checker, count, "value"),
                                 pattern->parts.count);
    luge_note_declaration(error, pattern->type->declaration->file, variant->name);
    return false;
}

/* The variant that a pattern names, or NULL after an error. */
static const luge_variant_declaration *resolve_variant(luge_checker *checker, luge_pattern *pattern)
{
    const luge_type_declaration *type = luge_find_type(checker, &pattern->path);
    if (type == NULL) {
        return NULL;
    }
    const luge_variant_declaration *variant = luge_find_variant(type, pattern->variant_name.text);
    if (variant == NULL) {
        luge_reject_type_member(checker, type, pattern->variant_name, "variant");
        return NULL;
    }
    if (type != pattern->type->declaration) {
        reject_pattern(
            checker, pattern,
            luge_arena_format(checker->arena, "`%s`",
                              luge_spell_declaration(checker->arena, type, checker->file)));
        return NULL;
    }
    pattern->variant = (uint32_t)(variant - type->variants.items);
    return has_right_payload(checker, pattern, variant) ? variant : NULL;
}

static bool check_variant(luge_checker *checker, luge_pattern *pattern, size_t distinct_from)
{
    const luge_variant_declaration *variant = resolve_variant(checker, pattern);
    bool is_valid = variant != NULL;
    for (size_t index = 0; index < pattern->parts.count; index++) {
        const luge_source_type *type =
            variant == NULL ? luge_invalid(checker)
                            : luge_substitute(checker->types, variant->payload.items[index].type,
                                              pattern->type->parts);
        is_valid &= luge_check_pattern(checker, pattern->parts.items[index], type, distinct_from);
    }
    return is_valid;
}

static bool check_optional(luge_checker *checker, luge_pattern *pattern, size_t distinct_from)
{
    bool is_valid =
        luge_is_optional(pattern->type) || reject_pattern(checker, pattern, "an optional");
    if (pattern->kind == LUGE_PATTERN_PRESENT) {
        const luge_source_type *held =
            is_valid ? luge_element_of(pattern->type) : luge_invalid(checker);
        is_valid &= luge_check_pattern(checker, pattern->parts.items[0], held, distinct_from);
    }
    return is_valid;
}

bool luge_check_pattern(luge_checker *checker, luge_pattern *pattern, const luge_source_type *type,
                        size_t distinct_from)
{
    pattern->type = type;
    switch (pattern->kind) {
    case LUGE_PATTERN_BIND:
        luge_bind(checker, pattern->variable, type, distinct_from);
        return true;
    case LUGE_PATTERN_LITERAL:
        return check_literal(checker, pattern);
    case LUGE_PATTERN_NIL:
    case LUGE_PATTERN_PRESENT:
        return check_optional(checker, pattern, distinct_from);
    case LUGE_PATTERN_VARIANT:
        return check_variant(checker, pattern, distinct_from);
    default:
        return true;
    }
}
