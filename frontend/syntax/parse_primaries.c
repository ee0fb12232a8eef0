/* Parses the expressions that operators are applied to: literals, names and bracketed forms. */
#include "frontend/syntax/parser.h"

/* A double has no more digits than this after its point. */
enum { GREATEST_PRECISION = 1074 };

luge_expression *luge_parser_node(luge_parser *parser, luge_expression_kind kind)
{
    luge_expression *node = LUGE_NEW(parser->arena, luge_expression);
    node->kind = kind;
    node->line = parser->token.line;
    node->span = parser->token.span;
    return node;
}

luge_expression *luge_parser_finish(const luge_parser *parser, luge_expression *node)
{
    node->span = luge_parser_since(parser, node->span);
    return node;
}

static luge_expression *string_node(luge_parser *parser)
{
    luge_expression *node = luge_parser_node(parser, LUGE_EXPRESSION_STRING);
    node->string.bytes = parser->token.text;
    node->string.size_bytes = parser->token.text_bytes;
    return node;
}

/* precision: (':' '.' DIGIT+)? */
static int32_t parse_precision(luge_parser *parser)
{
    if (!luge_parser_at(parser, LUGE_TOKEN_COLON)) {
        return -1;
    }
    luge_lexer *lexer = &parser->lexer;
    luge_span span = parser->token.span;
    bool has_point = luge_lexer_peek(lexer, 0) == '.' && luge_is_digit(luge_lexer_peek(lexer, 1));
    int32_t precision = 0;
    for (lexer->offset += has_point; luge_is_digit(luge_lexer_peek(lexer, 0)); lexer->offset++) {
        if (precision <= GREATEST_PRECISION) {
            precision = 10 * precision + (luge_lexer_peek(lexer, 0) - '0');
        }
    }
    span.end = lexer->offset;
    if (!has_point || luge_lexer_peek(lexer, 0) != '}') {
        luge_help(luge_parser_error(parser, span, "unknown format"),
                  "the only format is `:.N`, for N digits after the point of a `float`");
        luge_parser_halt(parser);
    } else if (precision > GREATEST_PRECISION) {
        luge_parser_error(parser, span, "a `float` has at most %d digits after its point",
                          GREATEST_PRECISION);
    }
    luge_parser_advance(parser);
    return precision;
}

/* Reads the string's next text in place of the `}` that is the next token. */
static void continue_string(luge_parser *parser, uint32_t string_start)
{
    parser->token.span.start = string_start;
    luge_lex_string(&parser->lexer, &parser->token);
    parser->token.span.end = parser->lexer.offset;
}

static void add_text_piece(luge_parser *parser, luge_expression *node)
{
    if (parser->token.text_bytes > 0) {
        LUGE_PUSH(parser->arena, &node->pieces, (luge_piece){string_node(parser), -1});
    }
}

/* interpolation: (STRING_PART expression precision '}')+ STRING */
static luge_expression *parse_interpolation(luge_parser *parser)
{
    luge_expression *node = luge_parser_node(parser, LUGE_EXPRESSION_INTERPOLATION);
    bool was_in_string = parser->lexer.in_string;
    bool was_in_head = parser->in_head;
    parser->in_head = false;
    while (luge_parser_at(parser, LUGE_TOKEN_STRING_PART)) {
        add_text_piece(parser, node);
        parser->lexer.in_string = true;
        luge_parser_advance(parser);
        luge_parser_descend(parser);
        luge_expression *value = luge_parse_expression(parser);
        parser->depth--;
        LUGE_PUSH(parser->arena, &node->pieces, (luge_piece){value, parse_precision(parser)});
        if (luge_parser_at(parser, LUGE_TOKEN_CLOSE_BRACE)) {
            parser->lexer.in_string = was_in_string;
            continue_string(parser, node->span.start);
        } else {
            luge_parser_unexpected(parser, "`}`");
        }
    }
    parser->in_head = was_in_head;
    if (luge_parser_at(parser, LUGE_TOKEN_STRING)) {
        add_text_piece(parser, node);
        luge_parser_advance(parser);
    } else {
        luge_parser_unexpected(parser, "`\"`");
    }
    return luge_parser_finish(parser, node);
}

/* array: '[' expression, ... ']' | '[' expression ';' expression ']' */
static luge_expression *parse_array(luge_parser *parser)
{
    luge_expression *node = luge_parser_node(parser, LUGE_EXPRESSION_ARRAY);
    luge_brackets list = luge_parser_open(parser, LUGE_TOKEN_OPEN_BRACKET);
    while (luge_parser_next_item(parser, &list)) {
        luge_expression *element = luge_parse_expression(parser);
        if (node->elements.count == 0 && luge_parser_accept(parser, LUGE_TOKEN_SEMICOLON)) {
            node->kind = LUGE_EXPRESSION_REPEAT;
            node->repeat.value = element;
            node->repeat.count = luge_parse_expression(parser);
            luge_parser_close(parser, &list);
            break;
        }
        LUGE_PUSH(parser->arena, &node->elements, element);
    }
    return luge_parser_finish(parser, node);
}

static luge_expression *parse_parenthesised(luge_parser *parser)
{
    luge_brackets brackets = luge_parser_open(parser, LUGE_TOKEN_OPEN_PARENTHESIS);
    luge_expression *node = luge_parse_expression(parser);
    luge_parser_close(parser, &brackets);
    node->is_parenthesised = true;
    node->span = luge_parser_since(parser, brackets.opening);
    return node;
}

static luge_expression *integer_node(luge_parser *parser)
{
    luge_expression *node = luge_parser_node(parser, LUGE_EXPRESSION_INTEGER);
    node->integer = (int64_t)parser->token.integer;
    node->is_byte_literal = luge_parser_at(parser, LUGE_TOKEN_BYTE);
    if (parser->token.needs_minus && !parser->after_minus) {
        luge_reject_large_integer(&parser->lexer, node->span.start, true);
        node->integer = 0;
    }
    return node;
}

/* The expression that the next token is by itself, or NULL. */
static luge_expression *single_token_node(luge_parser *parser)
{
    luge_expression *node = NULL;
    switch (parser->token.kind) {
    case LUGE_TOKEN_NAME:
    case LUGE_TOKEN_SELF:
        node = luge_parser_node(parser, LUGE_EXPRESSION_NAME);
        node->name = (luge_name){parser->token.text, parser->token.span};
        return node;
    case LUGE_TOKEN_INTEGER:
    case LUGE_TOKEN_BYTE:
        return integer_node(parser);
    case LUGE_TOKEN_FLOAT:
        node = luge_parser_node(parser, LUGE_EXPRESSION_FLOAT);
        node->real = parser->token.real;
        return node;
    case LUGE_TOKEN_TRUE:
    case LUGE_TOKEN_FALSE:
        node = luge_parser_node(parser, LUGE_EXPRESSION_BOOL);
        node->integer = luge_parser_at(parser, LUGE_TOKEN_TRUE);
        return node;
    case LUGE_TOKEN_STRING:
        return string_node(parser);
    case LUGE_TOKEN_NIL:
        return luge_parser_node(parser, LUGE_EXPRESSION_NIL);
    default:
        return NULL;
    }
}

static luge_expression *parse_missing_expression(luge_parser *parser)
{
    luge_token_kind kind = parser->token.kind;
    luge_diagnostic *error = luge_parser_unexpected(parser, "an expression");
    if (kind == LUGE_TOKEN_RETURN || kind == LUGE_TOKEN_BREAK || kind == LUGE_TOKEN_CONTINUE) {
        luge_help(error, "`%s` is a statement; in an arm of a `match`, put it in a block",
                  luge_token_texts[kind]);
    }
    return luge_parser_node(parser, LUGE_EXPRESSION_NIL);
}

/* primary: NAME | 'self' | literal | interpolation | array | '(' expression ')'
 *        | closure | if | match */
luge_expression *luge_parse_primary(luge_parser *parser)
{
    luge_expression *node = single_token_node(parser);
    if (node != NULL) {
        luge_parser_advance(parser);
        return node;
    }
    switch (parser->token.kind) {
    case LUGE_TOKEN_STRING_PART:
        return parse_interpolation(parser);
    case LUGE_TOKEN_OPEN_BRACKET:
        return parse_array(parser);
    case LUGE_TOKEN_OPEN_PARENTHESIS:
        return parse_parenthesised(parser);
    case LUGE_TOKEN_IF:
        return luge_parse_if(parser, false);
    case LUGE_TOKEN_MATCH:
        return luge_parse_match(parser);
    case LUGE_TOKEN_FN:
        node = luge_parser_node(parser, LUGE_EXPRESSION_CLOSURE);
        node->closure = luge_parse_closure(parser);
        return luge_parser_finish(parser, node);
    default:
        return parse_missing_expression(parser);
    }
}
