/* Parses postfix, prefix and binary operators, the last by precedence climbing. Whatever can
 * repeat without brackets is read in a loop. */
#include "frontend/syntax/parser.h"

typedef enum precedence {
    NOT_BINARY,
    OR,
    AND,
    COMPARISON,
    COALESCE,
    BIT_OR,
    BIT_XOR,
    BIT_AND,
    SHIFT,
    SUM,
    PRODUCT,
} precedence;

typedef struct sign_meaning {
    luge_operator operation;
    precedence level; /* NOT_BINARY in the sign of a compound assignment */
} sign_meaning;

/* A binary operator, and the assignment that goes with it. */
#define WITH_ASSIGNMENT(SIGN, OPERATOR, level)                                                     \
    [LUGE_TOKEN_##SIGN] = {LUGE_OPERATOR_##OPERATOR, level},                                       \
    [LUGE_TOKEN_##SIGN##_EQUAL] = {LUGE_OPERATOR_##OPERATOR, NOT_BINARY}

static const sign_meaning meanings[LUGE_TOKEN_COUNT] = {
    WITH_ASSIGNMENT(STAR, MULTIPLY, PRODUCT),
    WITH_ASSIGNMENT(SLASH, DIVIDE, PRODUCT),
    WITH_ASSIGNMENT(PERCENT, REMAINDER, PRODUCT),
    WITH_ASSIGNMENT(PLUS, ADD, SUM),
    WITH_ASSIGNMENT(MINUS, SUBTRACT, SUM),
    WITH_ASSIGNMENT(LESS_LESS, SHIFT_LEFT, SHIFT),
    WITH_ASSIGNMENT(GREATER_GREATER, SHIFT_RIGHT, SHIFT),
    WITH_ASSIGNMENT(GREATER_GREATER_GREATER, SHIFT_RIGHT_LOGICAL, SHIFT),
    WITH_ASSIGNMENT(AMPERSAND, BIT_AND, BIT_AND),
    WITH_ASSIGNMENT(CARET, BIT_XOR, BIT_XOR),
    WITH_ASSIGNMENT(BAR, BIT_OR, BIT_OR),
    [LUGE_TOKEN_QUESTION_QUESTION] = {LUGE_OPERATOR_NONE, COALESCE},
    [LUGE_TOKEN_EQUAL_EQUAL] = {LUGE_OPERATOR_EQUAL, COMPARISON},
    [LUGE_TOKEN_BANG_EQUAL] = {LUGE_OPERATOR_NOT_EQUAL, COMPARISON},
    [LUGE_TOKEN_LESS] = {LUGE_OPERATOR_LESS, COMPARISON},
    [LUGE_TOKEN_LESS_EQUAL] = {LUGE_OPERATOR_LESS_EQUAL, COMPARISON},
    [LUGE_TOKEN_GREATER] = {LUGE_OPERATOR_GREATER, COMPARISON},
    [LUGE_TOKEN_GREATER_EQUAL] = {LUGE_OPERATOR_GREATER_EQUAL, COMPARISON},
    [LUGE_TOKEN_AMPERSAND_AMPERSAND] = {LUGE_OPERATOR_AND, AND},
    [LUGE_TOKEN_BAR_BAR] = {LUGE_OPERATOR_OR, OR},
};

bool luge_parser_at_assignment(const luge_parser *parser, luge_operator *operation)
{
    sign_meaning meaning = meanings[parser->token.kind];
    *operation = meaning.operation;
    return luge_parser_at(parser, LUGE_TOKEN_EQUAL) ||
           (meaning.level == NOT_BINARY && meaning.operation != LUGE_OPERATOR_NONE);
}

/* A step from `operand`, whose sign is the next token. */
static luge_expression *new_step(luge_parser *parser, luge_expression_kind kind,
                                 luge_expression *operand)
{
    luge_expression *step = luge_parser_node(parser, kind);
    step->operand = operand;
    step->span = operand->span;
    return step;
}

/* Whether the expression is `Name` or `module.Name`, which is then put in `path`. */
static bool as_path(const luge_expression *node, luge_path *path)
{
    if (node->kind == LUGE_EXPRESSION_NAME) {
        *path = (luge_path){.name = node->name};
        return !node->is_parenthesised;
    }
    if (node->kind == LUGE_EXPRESSION_FIELD && node->operand->kind == LUGE_EXPRESSION_NAME) {
        *path = (luge_path){node->operand->name, node->field.name};
        return !node->is_parenthesised && !node->operand->is_parenthesised;
    }
    return false;
}

/* In a head the `{` belongs to the body, unless what follows could start no body. */
static bool at_struct_literal(luge_parser *parser, const luge_expression *name)
{
    if (!parser->in_head) {
        return true;
    }
    if (luge_parser_peek(parser, 1) != LUGE_TOKEN_NAME ||
        luge_parser_peek(parser, 2) != LUGE_TOKEN_COLON) {
        return false;
    }
    luge_help(luge_parser_error(parser, name->span, "a struct literal needs parentheses here"),
              "in the head of `if`, `while`, `for` or `match`, write `(Name { ... })`");
    return true;
}

/* struct_literal: (NAME '.')? NAME '{' (NAME ':' expression), ... '}' */
static luge_expression *parse_struct_literal(luge_parser *parser, const luge_expression *name,
                                             const luge_path *path)
{
    luge_expression *node = luge_parser_node(parser, LUGE_EXPRESSION_STRUCT);
    node->span = name->span;
    node->record.path = luge_arena_copy(parser->arena, path, sizeof *path);
    luge_brackets list = luge_parser_open(parser, LUGE_TOKEN_OPEN_BRACE);
    while (luge_parser_next_item(parser, &list)) {
        luge_field_value field = {.name = luge_parser_expect_name(parser, "the name of a field")};
        luge_parser_expect(parser, LUGE_TOKEN_COLON);
        field.value = luge_parse_expression(parser);
        LUGE_PUSH(parser->arena, &node->record.fields, field);
    }
    return node;
}

static luge_expression *parse_call(luge_parser *parser, luge_expression *callee)
{
    luge_expression *call = new_step(parser, LUGE_EXPRESSION_VALUE_CALL, callee);
    luge_brackets list = luge_parser_open(parser, LUGE_TOKEN_OPEN_PARENTHESIS);
    while (luge_parser_next_item(parser, &list)) {
        LUGE_PUSH(parser->arena, &call->call.arguments, luge_parse_expression(parser));
    }
    return call;
}

static luge_expression *parse_index(luge_parser *parser, luge_expression *operand)
{
    luge_expression *step = new_step(parser, LUGE_EXPRESSION_INDEX, operand);
    luge_brackets brackets = luge_parser_open(parser, LUGE_TOKEN_OPEN_BRACKET);
    step->index = luge_parse_expression(parser);
    luge_parser_close(parser, &brackets);
    return step;
}

/* suffix: '(' expression, ... ')' | '[' expression ']' | '.' NAME | '!'
 * Returns NULL if none follows. */
static luge_expression *parse_suffix(luge_parser *parser, luge_expression *operand)
{
    luge_expression *step = NULL;
    luge_path path;
    switch (parser->token.kind) {
    case LUGE_TOKEN_OPEN_PARENTHESIS:
        return parse_call(parser, operand);
    case LUGE_TOKEN_OPEN_BRACKET:
        return parse_index(parser, operand);
    case LUGE_TOKEN_DOT:
        step = new_step(parser, LUGE_EXPRESSION_FIELD, operand);
        luge_parser_advance(parser);
        step->field.name = luge_parser_expect_name(parser, "the name of a field or method");
        return step;
    case LUGE_TOKEN_BANG:
        step = new_step(parser, LUGE_EXPRESSION_UNWRAP, operand);
        luge_parser_advance(parser);
        return step;
    case LUGE_TOKEN_OPEN_BRACE:
        if (as_path(operand, &path) && at_struct_literal(parser, operand)) {
            return parse_struct_literal(parser, operand, &path);
        }
        return NULL;
    default:
        return NULL;
    }
}

/* postfix: (primary | struct_literal) suffix* */
static luge_expression *parse_postfix(luge_parser *parser)
{
    luge_expression *node = luge_parse_primary(parser);
    for (luge_expression *step = NULL; (step = parse_suffix(parser, node)) != NULL;) {
        node = luge_parser_finish(parser, step);
    }
    return node;
}

static luge_expression *negate_literal(luge_expression *literal, luge_span minus)
{
    literal->integer = (int64_t)(0 - (uint64_t)literal->integer);
    literal->span.start = minus.start;
    return literal;
}

luge_expression *luge_parse_signed_literal(luge_parser *parser)
{
    luge_span minus = parser->token.span;
    if (!luge_parser_accept(parser, LUGE_TOKEN_MINUS)) {
        return luge_parse_primary(parser);
    }
    if (!luge_parser_at(parser, LUGE_TOKEN_INTEGER)) {
        luge_parser_unexpected(parser, "an integer");
    }
    parser->after_minus = true;
    return negate_literal(luge_parse_primary(parser), minus);
}

static luge_operator prefix_operator(luge_token_kind kind)
{
    switch (kind) {
    case LUGE_TOKEN_MINUS:
        return LUGE_OPERATOR_NEGATE;
    case LUGE_TOKEN_BANG:
        return LUGE_OPERATOR_NOT;
    case LUGE_TOKEN_TILDE:
        return LUGE_OPERATOR_COMPLEMENT;
    default:
        return LUGE_OPERATOR_NONE;
    }
}

/* prefix: ('-' | '!' | '~') prefix | postfix */
static luge_expression *parse_prefix(luge_parser *parser)
{
    luge_operator operation = prefix_operator(parser->token.kind);
    if (operation == LUGE_OPERATOR_NONE) {
        return parse_postfix(parser);
    }
    luge_expression *node = luge_parser_node(parser, LUGE_EXPRESSION_UNARY);
    luge_parser_advance(parser);
    luge_parser_descend(parser);
    bool negates_number =
        operation == LUGE_OPERATOR_NEGATE && luge_parser_at(parser, LUGE_TOKEN_INTEGER);
    parser->after_minus = negates_number;
    luge_expression *value = parse_prefix(parser);
    parser->depth--;
    if (negates_number && value->kind == LUGE_EXPRESSION_INTEGER) {
        return negate_literal(value, node->span);
    }
    node->unary.operation = operation;
    node->unary.value = value;
    return luge_parser_finish(parser, node);
}

/* cast: prefix ('as' cast_type)* */
static luge_expression *parse_cast(luge_parser *parser)
{
    luge_expression *node = parse_prefix(parser);
    while (luge_parser_at(parser, LUGE_TOKEN_AS)) {
        node = new_step(parser, LUGE_EXPRESSION_CAST, node);
        luge_parser_advance(parser);
        node->target = luge_parse_cast_type(parser);
        luge_parser_finish(parser, node);
    }
    return node;
}

static luge_expression *parse_binary(luge_parser *parser, precedence looser);

static luge_expression *parse_coalesce(luge_parser *parser, luge_expression *first)
{
    luge_expression *node = luge_parser_node(parser, LUGE_EXPRESSION_COALESCE);
    node->span = first->span;
    LUGE_PUSH(parser->arena, &node->elements, first);
    while (luge_parser_accept(parser, LUGE_TOKEN_QUESTION_QUESTION)) {
        LUGE_PUSH(parser->arena, &node->elements, parse_binary(parser, COALESCE));
    }
    return luge_parser_finish(parser, node);
}

static luge_expression *parse_right_operand(luge_parser *parser, luge_expression *left)
{
    sign_meaning meaning = meanings[parser->token.kind];
    luge_expression *node = new_step(parser, LUGE_EXPRESSION_BINARY, left);
    node->binary.operation = meaning.operation;
    node->binary.sign = parser->token.span;
    luge_parser_advance(parser);
    node->binary.right = parse_binary(parser, meaning.level);
    if (meaning.level == COMPARISON && meanings[parser->token.kind].level == COMPARISON) {
        bool looks_generic =
            meaning.operation == LUGE_OPERATOR_LESS && luge_parser_at(parser, LUGE_TOKEN_GREATER);
        luge_help(luge_parser_error(parser, parser->token.span, "comparisons do not chain"),
                  looks_generic
                      ? "type arguments are never written in an expression; annotate the variable"
                      : "join two comparisons with `&&`, or use parentheses");
        luge_parser_halt(parser);
    }
    return luge_parser_finish(parser, node);
}

/* binary: cast (OPERATOR binary)*, of the operators that bind more tightly than `looser` */
static luge_expression *parse_binary(luge_parser *parser, precedence looser)
{
    luge_expression *node = parse_cast(parser);
    while (meanings[parser->token.kind].level > looser) {
        bool coalesces = meanings[parser->token.kind].level == COALESCE;
        node = coalesces ? parse_coalesce(parser, node) : parse_right_operand(parser, node);
    }
    return node;
}

luge_expression *luge_parse_expression(luge_parser *parser)
{
    return parse_binary(parser, NOT_BINARY);
}

luge_expression *luge_parse_head(luge_parser *parser)
{
    bool was_in_head = parser->in_head;
    parser->in_head = true;
    luge_parser_descend(parser);
    luge_expression *node = luge_parse_expression(parser);
    parser->depth--;
    parser->in_head = was_in_head;
    return node;
}
