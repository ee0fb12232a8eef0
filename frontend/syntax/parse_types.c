/* Parses types and patterns, the two places where `>` and `?` always stand alone. */
#include "frontend/syntax/parser.h"

static luge_written_type *new_type(luge_parser *parser, luge_written_kind kind, luge_span span)
{
    luge_written_type *type = LUGE_NEW(parser->arena, luge_written_type);
    type->kind = kind;
    type->span = span;
    return type;
}

static void parse_type_list(luge_parser *parser, luge_token_kind opener, luge_written_types *types)
{
    luge_brackets list = luge_parser_open(parser, opener);
    while (luge_parser_next_item(parser, &list)) {
        LUGE_PUSH(parser->arena, types, luge_parse_type(parser));
    }
}

/* named_type: (NAME '.')? NAME ('<' type, ... '>')? */
static luge_written_type *parse_named_type(luge_parser *parser)
{
    luge_written_type *type = new_type(parser, LUGE_WRITTEN_NAMED, parser->token.span);
    type->path.name = luge_parser_expect_name(parser, "a type");
    if (luge_parser_accept(parser, LUGE_TOKEN_DOT)) {
        type->path.module = type->path.name;
        type->path.name = luge_parser_expect_name(parser, "the name of a type");
    }
    if (luge_parser_at(parser, LUGE_TOKEN_LESS)) {
        parse_type_list(parser, LUGE_TOKEN_LESS, &type->parts);
        if (type->parts.count == 0) {
            luge_parser_error(parser, parser->previous, "expected a type, found `>`");
            luge_parser_halt(parser);
        }
    }
    return type;
}

/* function_type: 'fn' '(' type, ... ')' ('->' type)? */
static luge_written_type *parse_function_type(luge_parser *parser)
{
    luge_written_type *type = new_type(parser, LUGE_WRITTEN_FUNCTION, parser->token.span);
    luge_parser_advance(parser);
    parse_type_list(parser, LUGE_TOKEN_OPEN_PARENTHESIS, &type->parts);
    if (luge_parser_accept(parser, LUGE_TOKEN_ARROW)) {
        luge_parser_descend(parser);
        type->result = luge_parse_type(parser);
        parser->depth--;
    }
    return type;
}

static luge_written_type *parse_enclosed_type(luge_parser *parser)
{
    luge_brackets brackets = luge_parser_open(parser, parser->token.kind);
    luge_written_type *type = luge_parse_type(parser);
    luge_parser_close(parser, &brackets);
    return type;
}

/* plain_type: '(' type ')' | '[' type ']' | function_type | named_type */
static luge_written_type *parse_plain_type(luge_parser *parser)
{
    luge_span start = parser->token.span;
    luge_written_type *type = NULL;
    if (luge_parser_at(parser, LUGE_TOKEN_OPEN_PARENTHESIS)) {
        type = parse_enclosed_type(parser);
    } else if (luge_parser_at(parser, LUGE_TOKEN_OPEN_BRACKET)) {
        type = new_type(parser, LUGE_WRITTEN_ARRAY, start);
        LUGE_PUSH(parser->arena, &type->parts, parse_enclosed_type(parser));
    } else if (luge_parser_at(parser, LUGE_TOKEN_FN)) {
        type = parse_function_type(parser);
    } else {
        type = parse_named_type(parser);
    }
    type->span = luge_parser_since(parser, start);
    return type;
}

/* A `?` adds a level around all that precedes it, so the depth of that is measured first. */
static int start_measuring(luge_parser *parser)
{
    int outer_deepest = parser->deepest;
    parser->deepest = parser->depth;
    return outer_deepest;
}

static void stop_measuring(luge_parser *parser, int outer_deepest)
{
    if (outer_deepest > parser->deepest) {
        parser->deepest = outer_deepest;
    }
}

/* type: plain_type '?'* */
luge_written_type *luge_parse_type(luge_parser *parser)
{
    int outer_deepest = start_measuring(parser);
    luge_written_type *type = parse_plain_type(parser);
    while (luge_parser_accept_question(parser)) {
        luge_written_type *element = type;
        type = new_type(parser, LUGE_WRITTEN_OPTIONAL, luge_parser_since(parser, element->span));
        LUGE_PUSH(parser->arena, &type->parts, element);
    }
    stop_measuring(parser, outer_deepest);
    return type;
}

/* cast_type: NAME | plain_type */
luge_written_type *luge_parse_cast_type(luge_parser *parser)
{
    if (!luge_parser_at(parser, LUGE_TOKEN_NAME)) {
        return parse_plain_type(parser);
    }
    luge_written_type *type = new_type(parser, LUGE_WRITTEN_NAMED, parser->token.span);
    type->path.name = luge_parser_expect_name(parser, "a type");
    return type;
}

/* variant_pattern: (NAME '.')? NAME '.' NAME ('(' pattern, ... ')')? */
static void parse_variant_pattern(luge_parser *parser, luge_pattern *pattern)
{
    pattern->kind = LUGE_PATTERN_VARIANT;
    pattern->path.name = luge_parser_expect_name(parser, "a pattern");
    luge_parser_expect(parser, LUGE_TOKEN_DOT);
    pattern->variant_name = luge_parser_expect_name(parser, "the name of a variant");
    if (luge_parser_accept(parser, LUGE_TOKEN_DOT)) {
        pattern->path = (luge_path){pattern->path.name, pattern->variant_name};
        pattern->variant_name = luge_parser_expect_name(parser, "the name of a variant");
    }
    if (luge_parser_at(parser, LUGE_TOKEN_OPEN_PARENTHESIS)) {
        pattern->has_parentheses = true;
        luge_brackets list = luge_parser_open(parser, LUGE_TOKEN_OPEN_PARENTHESIS);
        while (luge_parser_next_item(parser, &list)) {
            LUGE_PUSH(parser->arena, &pattern->parts, luge_parse_pattern(parser));
        }
    }
}

static void parse_name_pattern(luge_parser *parser, luge_pattern *pattern)
{
    luge_token_kind next = luge_parser_peek(parser, 1);
    const char *name = parser->token.text;
    if (next == LUGE_TOKEN_DOT) {
        parse_variant_pattern(parser, pattern);
    } else if (next == LUGE_TOKEN_OPEN_PARENTHESIS) {
        luge_help(luge_parser_error(parser, parser->token.span,
                                    "a variant in a pattern needs the name of its enum"),
                  "write it as `Enum.%s(...)`", name);
        luge_parser_halt(parser);
    } else if (luge_is_placeholder(name)) {
        luge_parser_advance(parser);
    } else {
        pattern->kind = LUGE_PATTERN_BIND;
        pattern->variable = luge_parse_variable(parser, LUGE_VARIABLE_BOUND);
    }
}

/* plain_pattern: '_' | NAME | variant_pattern | 'nil' | '-'? INTEGER | BYTE | STRING | BOOL */
static luge_pattern *parse_plain_pattern(luge_parser *parser)
{
    luge_pattern *pattern = LUGE_NEW(parser->arena, luge_pattern);
    luge_span start = parser->token.span;
    switch (parser->token.kind) {
    case LUGE_TOKEN_NAME:
        parse_name_pattern(parser, pattern);
        break;
    case LUGE_TOKEN_NIL:
        pattern->kind = LUGE_PATTERN_NIL;
        luge_parser_advance(parser);
        break;
    case LUGE_TOKEN_MINUS:
    case LUGE_TOKEN_INTEGER:
    case LUGE_TOKEN_BYTE:
    case LUGE_TOKEN_STRING:
    case LUGE_TOKEN_TRUE:
    case LUGE_TOKEN_FALSE:
        pattern->kind = LUGE_PATTERN_LITERAL;
        pattern->literal = luge_parse_signed_literal(parser);
        break;
    case LUGE_TOKEN_FLOAT:
    case LUGE_TOKEN_STRING_PART:
        luge_parser_error(parser, start, "%s cannot be a pattern",
                          luge_parser_at(parser, LUGE_TOKEN_FLOAT) ? "a float"
                                                                   : "an interpolated string");
        luge_parser_halt(parser);
        break;
    default:
        luge_parser_unexpected(parser, "a pattern");
    }
    pattern->span = luge_parser_since(parser, start);
    return pattern;
}

/* pattern: plain_pattern '?'* */
luge_pattern *luge_parse_pattern(luge_parser *parser)
{
    int outer_deepest = start_measuring(parser);
    luge_pattern *pattern = parse_plain_pattern(parser);
    while (luge_parser_accept_question(parser)) {
        luge_pattern *inner = pattern;
        pattern = LUGE_NEW(parser->arena, luge_pattern);
        pattern->kind = LUGE_PATTERN_PRESENT;
        pattern->span = luge_parser_since(parser, inner->span);
        LUGE_PUSH(parser->arena, &pattern->parts, inner);
    }
    stop_measuring(parser, outer_deepest);
    return pattern;
}
