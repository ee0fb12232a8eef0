/* Statements and bodies, and whether control can reach their ends. */
#include "frontend/check/checker.h"

const luge_source_type *luge_check_initialiser(luge_checker *checker, luge_name name,
                                               const luge_written_type *written,
                                               luge_expression *value)
{
    if (written != NULL) {
        luge_reason reason = {checker->file, written->span, "the type is declared here"};
        return luge_fit(checker, value, luge_resolve_value_type(checker, written, "variable"),
                        &reason);
    }
    const luge_source_type *type = luge_infer(checker, value);
    if (type->kind != LUGE_SOURCE_VOID || luge_is_placeholder(name.text)) {
        return type;
    }
    if (value->leaves) {
        luge_help(luge_reject(checker, name.span, "cannot infer the type of `%s`", name.text),
                  "its initialiser never gives a value");
    } else {
        luge_reject_void(checker, name);
    }
    return luge_invalid(checker);
}

static void reject_fixed_variable(luge_checker *checker, const luge_expression *place)
{
    static const char *const reasons[] = {
        [LUGE_VARIABLE_LET] = "it is declared with `let`",
        [LUGE_VARIABLE_PARAMETER] = "it is a parameter",
        [LUGE_VARIABLE_BOUND] = "it is bound by a loop, a condition or a pattern",
    };
    bool is_global = place->kind == LUGE_EXPRESSION_GLOBAL;
    luge_variable_kind kind = is_global ? LUGE_VARIABLE_LET : place->variable->kind;
    luge_name name = is_global ? place->global->name : place->variable->name;
    luge_diagnostic *error =
        luge_reject(checker, place->span, "`%s` cannot be assigned: %s", name.text, reasons[kind]);
    luge_help(error, kind == LUGE_VARIABLE_LET ? "declare it with `var` instead"
                                               : "copy it into a `var` first");
    luge_note_declaration(error, is_global ? place->global->file : checker->file, name);
}

/* The type that can be stored in a place. */
static const luge_source_type *check_place(luge_checker *checker, luge_expression *place)
{
    const luge_source_type *type = luge_infer(checker, place);
    luge_expression_kind kind = place->kind;
    if (luge_is_invalid(type) || kind == LUGE_EXPRESSION_FIELD) {
        return type;
    }
    if (kind == LUGE_EXPRESSION_VARIABLE || kind == LUGE_EXPRESSION_GLOBAL) {
        if (kind == LUGE_EXPRESSION_GLOBAL ? !place->global->is_mutable
                                           : place->variable->kind != LUGE_VARIABLE_VAR) {
            reject_fixed_variable(checker, place);
        }
        return type;
    }
    if (kind != LUGE_EXPRESSION_INDEX) {
        luge_help(luge_reject(checker, place->span, "this cannot be assigned"),
                  "only a variable, a field `e.f` or an element `e[i]` can");
        return luge_invalid(checker);
    }
    if (place->operand->type->kind == LUGE_SOURCE_STR) {
        luge_help(luge_reject(checker, place->span, "a `str` cannot be changed"),
                  "change a copy from `bytes()`, and turn it back with `from_bytes`");
        return luge_invalid(checker);
    }
    return type;
}

static void check_assignment(luge_checker *checker, const luge_statement *statement)
{
    const luge_expression *place = statement->place;
    const luge_source_type *type = check_place(checker, statement->place);
    if (statement->operation != LUGE_OPERATOR_NONE &&
        !luge_check_operator(checker, statement->operation, statement->span, type)) {
        type = luge_invalid(checker);
    }
    luge_reason reason = {.text = "the variable gets its type here"};
    if (place->kind == LUGE_EXPRESSION_VARIABLE) {
        reason.file = checker->file;
        reason.span = place->variable->name.span;
    } else if (place->kind == LUGE_EXPRESSION_GLOBAL) {
        reason.file = place->global->file;
        reason.span = place->global->name.span;
    }
    luge_fit(checker, statement->value, type, &reason);
}

static void check_expression_statement(luge_checker *checker, luge_expression *node)
{
    if (node->kind == LUGE_EXPRESSION_BLOCK) {
        luge_check_block(checker, node);
    } else if (luge_has_branches(node) && !node->is_parenthesised) {
        node->type = luge_check_branches(checker, node, NULL);
    } else {
        luge_infer(checker, node);
    }
}

/* The type of a `for` loop's variable. */
static const luge_source_type *check_sequence(luge_checker *checker, const luge_statement *loop)
{
    if (loop->kind == LUGE_STATEMENT_FOR_RANGE) {
        luge_fit(checker, loop->value, luge_basic(checker, LUGE_SOURCE_INT), NULL);
        return luge_fit(checker, loop->end, luge_basic(checker, LUGE_SOURCE_INT), NULL);
    }
    const luge_source_type *type =
        luge_infer_or(checker, loop->value, luge_basic(checker, LUGE_SOURCE_STR));
    const luge_source_type *item = luge_item_type(checker, type);
    if (item != NULL) {
        return item;
    }
    luge_diagnostic *error = luge_reject(checker, loop->value->span, "`for` cannot go over `%s`",
                                         luge_spelling(checker, type));
    luge_help(error,
              "it goes over a range `a..b`, an array, a `Vec` or a `str`; a `Map` has `keys()`");
    luge_help_unwrap(checker, error, type);
    return luge_invalid(checker);
}

/* Returns whether the loop never ends. */
static bool check_loop(luge_checker *checker, const luge_statement *loop)
{
    size_t local_count = checker->locals.count;
    if (loop->kind == LUGE_STATEMENT_WHILE) {
        luge_check_condition(checker, (luge_condition){loop->variable, loop->value});
    } else {
        luge_bind(checker, loop->variable, check_sequence(checker, loop), local_count);
    }
    bool is_left = false;
    bool *outer_is_left = checker->frame->loop_is_left;
    checker->frame->loop_is_left = &is_left;
    luge_check_block(checker, loop->body);
    checker->frame->loop_is_left = outer_is_left;
    luge_unbind(checker, local_count);
    return loop->value->kind == LUGE_EXPRESSION_BOOL && loop->value->integer != 0 && !is_left;
}

static void check_loop_jump(luge_checker *checker, const luge_statement *statement)
{
    bool is_break = statement->kind == LUGE_STATEMENT_BREAK;
    const luge_frame *frame = checker->frame;
    if (frame->loop_is_left != NULL) {
        *frame->loop_is_left |= is_break;
        return;
    }
    luge_diagnostic *error = luge_reject(checker, statement->span, "this `%s` is not in a loop",
                                         is_break ? "break" : "continue");
    if (frame->outer != NULL && frame->outer->loop_is_left != NULL) {
        luge_note(error, &checker->file->source, frame->function->name.span,
                  "it cannot leave this closure");
    }
}

static void check_return(luge_checker *checker, const luge_statement *statement)
{
    const luge_function_declaration *function = checker->frame->function;
    if (function == NULL) {
        luge_reject(checker, statement->span, "this `return` is not in a function");
        return;
    }
    luge_reason reason = {checker->file, function->name.span, "this function has no `->` and type"};
    if (function->written_result != NULL) {
        reason.span = function->written_result->span;
        reason.text = "the result is declared here";
    }
    if (statement->value != NULL) {
        luge_fit(checker, statement->value, function->result, &reason);
    } else if (function->result->kind > LUGE_SOURCE_VOID) {
        luge_note(luge_reject(checker, statement->span, "this `return` needs a value of type `%s`",
                              luge_spelling(checker, function->result)),
                  &checker->file->source, reason.span, "%s", reason.text);
    }
}

/* Returns whether control never comes out of the statement's end. */
static bool check_statement(luge_checker *checker, const luge_statement *statement)
{
    switch (statement->kind) {
    case LUGE_STATEMENT_LET: {
        luge_variable *variable = statement->variable;
        const luge_source_type *type =
            luge_check_initialiser(checker, variable->name, variable->written, statement->value);
        luge_bind(checker, variable, type, checker->locals.count);
        return statement->value->leaves;
    }
    case LUGE_STATEMENT_ASSIGN:
        check_assignment(checker, statement);
        return statement->value->leaves;
    case LUGE_STATEMENT_EXPRESSION:
        check_expression_statement(checker, statement->value);
        return statement->value->leaves;
    case LUGE_STATEMENT_BREAK:
    case LUGE_STATEMENT_CONTINUE:
        check_loop_jump(checker, statement);
        return true;
    case LUGE_STATEMENT_RETURN:
        check_return(checker, statement);
        return true;
    default:
        return check_loop(checker, statement);
    }
}

void luge_check_block(luge_checker *checker, luge_expression *block)
{
    size_t local_count = checker->locals.count;
    for (size_t index = 0; index < block->block.count; index++) {
        block->leaves |= check_statement(checker, block->block.items[index]);
    }
    block->type = luge_basic(checker, LUGE_SOURCE_VOID);
    luge_unbind(checker, local_count);
}

/* Whether the body ends in a `match` whose first arm has a value of the function's result type. */
static bool ends_in_dropped_result(const luge_function_declaration *function)
{
    const luge_statements *body = &function->body->block;
    const luge_statement *last = body->count == 0 ? NULL : body->items[body->count - 1];
    return last != NULL && last->kind == LUGE_STATEMENT_EXPRESSION &&
           last->value->kind == LUGE_EXPRESSION_MATCH && last->value->match.arms.count > 0 &&
           luge_wraps_to(last->value->match.arms.items[0].body->type, function->result);
}

static void reject_open_end(luge_checker *checker, const luge_function_declaration *function)
{
    const char *name = function->name.text == NULL
                           ? "this closure"
                           : luge_arena_format(checker->arena, "`%s`", function->name.text);
    luge_diagnostic *error = luge_reject(checker, function->written_result->span,
                                         "%s must return `%s`, but can reach its end", name,
                                         luge_spelling(checker, function->result));
    uint32_t end = function->body->span.end;
    luge_note(error, &checker->file->source, (luge_span){end - 1, end},
              "a path comes here without `return`");
    if (ends_in_dropped_result(function)) {
        luge_help(error, "the value of the last `match` is dropped; write `return match ... ;`");
    }
}

void luge_check_body(luge_checker *checker, luge_function_declaration *function)
{
    if (function->is_damaged) {
        return;
    }
    luge_frame frame = {.function = function, .outer = checker->frame};
    checker->frame = &frame;
    size_t local_count = checker->locals.count;
    for (size_t index = 0; index < function->parameters.count; index++) {
        luge_variable *parameter = function->parameters.items[index];
        luge_bind(checker, parameter, parameter->type, local_count);
    }
    if (function->body != NULL) {
        luge_check_block(checker, function->body);
        if (!function->body->leaves && function->result->kind > LUGE_SOURCE_VOID) {
            reject_open_end(checker, function);
        }
    }
    luge_unbind(checker, local_count);
    checker->frame = frame.outer;
}
