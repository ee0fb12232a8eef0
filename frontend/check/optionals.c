/* Taking the value out of an optional, above all with `??`. */
#include "frontend/check/checker.h"

const luge_source_type *luge_held_type(luge_checker *checker, const luge_expression *node,
                                       const char *user)
{
    if (luge_is_optional(node->type)) {
        return luge_element_of(node->type);
    }
    if (!luge_is_invalid(node->type)) {
        luge_reject(checker, node->span, "%s needs an optional, found `%s`", user,
                    luge_spelling(checker, node->type));
    }
    return luge_invalid(checker);
}

static bool has_branches(const luge_expression *node)
{
    return node->kind == LUGE_EXPRESSION_IF || node->kind == LUGE_EXPRESSION_MATCH;
}

/* The body of an `if` or `match` with this index, or NULL after the last. */
static luge_expression *body_at(const luge_expression *node, size_t index)
{
    if (node->kind == LUGE_EXPRESSION_MATCH) {
        return index < node->match.arms.count ? node->match.arms.items[index].body : NULL;
    }
    size_t count = node->conditional.branches.count;
    if (index < count) {
        return node->conditional.branches.items[index].body;
    }
    return index == count ? node->conditional.otherwise : NULL;
}

/* Whether the expression is an optional only because each of its values was wrapped. */
static bool is_only_wrapped(const luge_expression *node)
{
    if (!has_branches(node)) {
        return node->leaves || node->kind == LUGE_EXPRESSION_WRAP;
    }
    size_t index = 0;
    while (body_at(node, index) != NULL && is_only_wrapped(body_at(node, index))) {
        index++;
    }
    return body_at(node, index) == NULL;
}

static void remove_wrapping(luge_expression *node, const luge_source_type *held)
{
    if (node->kind == LUGE_EXPRESSION_WRAP) {
        *node = *node->operand;
        return;
    }
    for (size_t index = 0; has_branches(node) && body_at(node, index) != NULL; index++) {
        remove_wrapping(body_at(node, index), held);
    }
    node->type = held;
}

/* Checks what follows the last `??`, which may be a `held` or an optional of it. Branches must fit
 * one type, so they are given the optional, and lose it again if none of them needed it. */
static void check_fallback(luge_checker *checker, luge_expression *node,
                           const luge_source_type *held)
{
    bool is_open = node->kind == LUGE_EXPRESSION_NIL || has_branches(node);
    if (is_open && !luge_is_optional(held)) {
        luge_check_expression(checker, node, luge_optional_of(checker->types, held));
        if (is_only_wrapped(node)) {
            remove_wrapping(node, held);
        }
    } else {
        luge_check_expression(checker, node, held);
    }
    if (node->leaves) {
        node->type = held;
    }
}

/* The type of `left ?? right`, where `right` stands for all that follows. */
static const luge_source_type *join(luge_checker *checker, const luge_expression *left,
                                    const luge_expression *right)
{
    if (!luge_is_optional(left->type) || luge_is_invalid(right->type)) {
        return luge_invalid(checker);
    }
    const luge_source_type *held = luge_element_of(left->type);
    if (right->type == left->type || luge_wraps_to(right->type, held)) {
        return right->type == left->type ? left->type : held;
    }
    luge_note(luge_reject_mismatch(checker, right, held), &checker->file->source, left->span,
              "the left of `??` is `%s`", luge_spelling(checker, left->type));
    return luge_invalid(checker);
}

const luge_source_type *luge_check_coalesce(luge_checker *checker, luge_expression *node)
{
    luge_expression *const *operands = node->elements.items;
    luge_expression *last = operands[node->elements.count - 1];
    const luge_source_type *held = NULL;
    for (size_t index = 0; operands[index] != last; index++) {
        luge_infer(checker, operands[index]);
        held = luge_held_type(checker, operands[index], "the left of `??`");
    }
    check_fallback(checker, last, held);

    /* `??` groups to the right. */
    luge_expression rest = {.span = last->span, .type = last->type};
    for (size_t index = node->elements.count - 1; index-- > 0;) {
        rest.type = join(checker, operands[index], &rest);
        rest.span.start = operands[index]->span.start;
    }
    if (last->leaves) {
        last->type = rest.type;
    } else if (!luge_is_invalid(rest.type)) {
        luge_wrap(checker, last, rest.type);
    }
    return rest.type;
}
