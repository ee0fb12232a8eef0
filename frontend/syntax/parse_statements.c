/* Parses blocks and statements, and the `if` and `match` that can also be expressions. */
#include "frontend/syntax/parser.h"

#include "support/assert.h"

#include <string.h>

luge_variable *luge_parse_variable(luge_parser *parser, luge_variable_kind kind)
{
    luge_variable *variable = LUGE_NEW(parser->arena, luge_variable);
    variable->kind = kind;
    variable->name = luge_parser_expect_name(parser, "a name");
    return variable;
}

/* condition: ('let' NAME '=')? head */
static luge_condition parse_condition(luge_parser *parser)
{
    luge_condition condition = {0};
    if (luge_parser_accept(parser, LUGE_TOKEN_LET)) {
        condition.binding = luge_parse_variable(parser, LUGE_VARIABLE_BOUND);
        luge_parser_expect(parser, LUGE_TOKEN_EQUAL);
    }
    condition.test = luge_parse_head(parser);
    if (luge_parser_at(parser, LUGE_TOKEN_EQUAL)) {
        luge_help(luge_parser_unexpected(parser, "`{`"), "to compare two values, write `==`");
    }
    return condition;
}

/* branch: block | '{' expression '}' */
static luge_expression *parse_branch(luge_parser *parser, bool is_statement)
{
    static const char advice[] = "each branch of an `if` that has a value is one expression";
    if (is_statement) {
        return luge_parse_block(parser);
    }
    luge_brackets braces = luge_parser_open(parser, LUGE_TOKEN_OPEN_BRACE);
    if (luge_parser_at_statement_keyword(parser)) {
        luge_help(luge_parser_unexpected(parser, "an expression"), advice);
    }
    luge_expression *value = luge_parse_expression(parser);
    if (luge_parser_at(parser, LUGE_TOKEN_SEMICOLON)) {
        luge_help(luge_parser_unexpected(parser, "`}`"), advice);
    }
    luge_parser_close(parser, &braces);
    return value;
}

/* if: 'if' condition branch ('else' 'if' condition branch)* ('else' branch)? */
luge_expression *luge_parse_if(luge_parser *parser, bool is_statement)
{
    luge_expression *node = luge_parser_node(parser, LUGE_EXPRESSION_IF);
    luge_span keyword = node->span;
    bool has_else = true;
    while (has_else && luge_parser_accept(parser, LUGE_TOKEN_IF)) {
        luge_branch branch = {.condition = parse_condition(parser)};
        branch.body = parse_branch(parser, is_statement);
        LUGE_PUSH(parser->arena, &node->conditional.branches, branch);
        has_else = luge_parser_accept(parser, LUGE_TOKEN_ELSE);
    }
    if (has_else) {
        node->conditional.otherwise = parse_branch(parser, is_statement);
    } else if (!is_statement) {
        luge_parser_error(parser, keyword, "an `if` that has a value needs an `else`");
        luge_parser_halt(parser);
    }
    return luge_parser_finish(parser, node);
}

/* arm: pattern '=>' (block ','? | expression ','), where the last needs no comma */
static luge_arm parse_arm(luge_parser *parser)
{
    luge_arm arm = {.pattern = luge_parse_pattern(parser)};
    luge_parser_expect(parser, LUGE_TOKEN_FAT_ARROW);
    if (luge_parser_at(parser, LUGE_TOKEN_OPEN_BRACE)) {
        /* The braces of a `match` and of its arm are one level together. */
        parser->depth--;
        arm.body = luge_parse_block(parser);
        parser->depth++;
        luge_parser_accept(parser, LUGE_TOKEN_COMMA);
        return arm;
    }
    arm.body = luge_parse_expression(parser);
    luge_operator ignored = LUGE_OPERATOR_NONE;
    if (luge_parser_at_assignment(parser, &ignored)) {
        luge_help(luge_parser_unexpected(parser, "`,` or `}`"),
                  "an assignment is a statement; put it in a block");
    } else if (!luge_parser_accept(parser, LUGE_TOKEN_COMMA) &&
               !luge_parser_at(parser, LUGE_TOKEN_CLOSE_BRACE)) {
        luge_parser_unexpected(parser, "`,` or `}`");
    }
    return arm;
}

/* match: 'match' head '{' arm* '}' */
luge_expression *luge_parse_match(luge_parser *parser)
{
    luge_expression *node = luge_parser_node(parser, LUGE_EXPRESSION_MATCH);
    luge_parser_advance(parser);
    node->match.subject = luge_parse_head(parser);
    luge_brackets braces = luge_parser_open(parser, LUGE_TOKEN_OPEN_BRACE);
    while (!luge_parser_at(parser, LUGE_TOKEN_CLOSE_BRACE) &&
           !luge_parser_at(parser, LUGE_TOKEN_END)) {
        LUGE_PUSH(parser->arena, &node->match.arms, parse_arm(parser));
    }
    luge_parser_close(parser, &braces);
    return luge_parser_finish(parser, node);
}

/* let: ('let' | 'var') NAME (':' type)? '=' expression ';' */
void luge_parse_let(luge_parser *parser, luge_statement *statement)
{
    bool is_mutable = luge_parser_at(parser, LUGE_TOKEN_VAR);
    luge_parser_advance(parser);
    statement->kind = LUGE_STATEMENT_LET;
    statement->variable =
        luge_parse_variable(parser, is_mutable ? LUGE_VARIABLE_VAR : LUGE_VARIABLE_LET);
    if (luge_parser_accept(parser, LUGE_TOKEN_COLON)) {
        statement->variable->written = luge_parse_type(parser);
    }
    if (luge_parser_at(parser, LUGE_TOKEN_SEMICOLON)) {
        luge_help(luge_parser_unexpected(parser, "`=`"), "a variable needs a value from the start");
    }
    luge_parser_expect(parser, LUGE_TOKEN_EQUAL);
    statement->value = luge_parse_expression(parser);
    luge_parser_expect_semicolon(parser);
}

/* while: 'while' condition block */
static void parse_while(luge_parser *parser, luge_statement *statement)
{
    luge_parser_advance(parser);
    luge_condition condition = parse_condition(parser);
    statement->kind = LUGE_STATEMENT_WHILE;
    statement->variable = condition.binding;
    statement->value = condition.test;
    statement->body = luge_parse_block(parser);
}

/* for: 'for' NAME 'in' head ('..' head)? block */
static void parse_for(luge_parser *parser, luge_statement *statement)
{
    luge_parser_advance(parser);
    statement->kind = LUGE_STATEMENT_FOR_EACH;
    statement->variable = luge_parse_variable(parser, LUGE_VARIABLE_BOUND);
    luge_parser_expect(parser, LUGE_TOKEN_IN);
    statement->value = luge_parse_head(parser);
    if (luge_parser_accept(parser, LUGE_TOKEN_DOT_DOT)) {
        statement->kind = LUGE_STATEMENT_FOR_RANGE;
        statement->end = luge_parse_head(parser);
    }
    statement->body = luge_parse_block(parser);
}

/* jump: 'break' ';' | 'continue' ';' | 'return' expression? ';' */
static void parse_jump(luge_parser *parser, luge_statement *statement, luge_statement_kind kind)
{
    luge_parser_advance(parser);
    statement->kind = kind;
    if (kind == LUGE_STATEMENT_RETURN && !luge_parser_at(parser, LUGE_TOKEN_SEMICOLON) &&
        !luge_parser_at(parser, LUGE_TOKEN_CLOSE_BRACE)) {
        statement->value = luge_parse_expression(parser);
    }
    luge_parser_expect_semicolon(parser);
}

/* simple_statement: expression (ASSIGNMENT_SIGN expression)? ';' */
static void parse_simple_statement(luge_parser *parser, luge_statement *statement)
{
    statement->value = luge_parse_expression(parser);
    luge_operator operation = LUGE_OPERATOR_NONE;
    if (luge_parser_at_assignment(parser, &operation)) {
        statement->kind = LUGE_STATEMENT_ASSIGN;
        statement->operation = operation;
        statement->span = parser->token.span;
        statement->place = statement->value;
        luge_parser_advance(parser);
        statement->value = luge_parse_expression(parser);
    } else if (luge_parser_at(parser, LUGE_TOKEN_CLOSE_BRACE)) {
        luge_help(luge_parser_error(parser, (luge_span){parser->previous.end, parser->previous.end},
                                    "expected `;` after this expression"),
                  "a block has no value; a function gives its result with `return`");
        luge_parser_halt(parser);
    }
    luge_parser_expect_semicolon(parser);
}

static void reject_inner_declaration(luge_parser *parser)
{
    bool is_function = luge_parser_at(parser, LUGE_TOKEN_FN);
    luge_help(luge_parser_error(parser, parser->token.span,
                                "this declaration belongs at the top level of the file"),
              is_function ? "within a function, write a closure: `let name = fn(...) { ... };`"
                          : "move it out of the function, or add the `}` that ends the function");
    parser->has_lost_declaration = true;
    luge_parser_advance(parser);
    luge_parser_halt(parser);
}

/* Whether `loop {` comes next, and cannot start a literal of a struct that has that name. */
static bool at_bare_loop(const luge_parser *parser)
{
    return luge_parser_at(parser, LUGE_TOKEN_NAME) && strcmp(parser->token.text, "loop") == 0 &&
           luge_parser_peek(parser, 1) == LUGE_TOKEN_OPEN_BRACE &&
           luge_parser_peek(parser, 2) != LUGE_TOKEN_CLOSE_BRACE &&
           luge_parser_peek(parser, 3) != LUGE_TOKEN_COLON;
}

/* statement: let | while | for | jump | block | if | match | simple_statement */
static void parse_statement(luge_parser *parser, luge_statement *statement)
{
    switch (parser->token.kind) {
    case LUGE_TOKEN_LET:
    case LUGE_TOKEN_VAR:
        luge_parse_let(parser, statement);
        break;
    case LUGE_TOKEN_WHILE:
        parse_while(parser, statement);
        break;
    case LUGE_TOKEN_FOR:
        parse_for(parser, statement);
        break;
    case LUGE_TOKEN_BREAK:
        parse_jump(parser, statement, LUGE_STATEMENT_BREAK);
        break;
    case LUGE_TOKEN_CONTINUE:
        parse_jump(parser, statement, LUGE_STATEMENT_CONTINUE);
        break;
    case LUGE_TOKEN_RETURN:
        parse_jump(parser, statement, LUGE_STATEMENT_RETURN);
        break;
    case LUGE_TOKEN_OPEN_BRACE:
        statement->value = luge_parse_block(parser);
        break;
    case LUGE_TOKEN_IF:
        statement->value = luge_parse_if(parser, true);
        break;
    case LUGE_TOKEN_MATCH:
        statement->value = luge_parse_match(parser);
        break;
    default:
        if (luge_parser_at_declaration(parser)) {
            reject_inner_declaration(parser);
        } else if (at_bare_loop(parser)) {
            luge_help(luge_parser_error(parser, parser->token.span, "there is no `loop`"),
                      "write `while true { ... }`");
            luge_parser_advance(parser);
            luge_parser_halt(parser);
        } else {
            parse_simple_statement(parser, statement);
        }
    }
}

static void add_statement(luge_parser *parser, luge_statements *block)
{
    if (luge_parser_accept(parser, LUGE_TOKEN_SEMICOLON)) {
        luge_help(luge_parser_error(parser, parser->previous, "there is no empty statement"),
                  "remove this `;`");
        return;
    }
    luge_statement *statement = LUGE_NEW(parser->arena, luge_statement);
    statement->kind = LUGE_STATEMENT_EXPRESSION;
    statement->line = parser->token.line;
    statement->span = parser->token.span;
    parse_statement(parser, statement);
    LUGE_PUSH(parser->arena, block, statement);
}

/* Whether the next token looks like the start of a statement on a line of its own. */
static bool starts_statement(const luge_parser *parser)
{
    luge_token_kind last = parser->previous_kind;
    luge_token_kind next = parser->token.kind;
    bool follows_end = last == LUGE_TOKEN_SEMICOLON || last == LUGE_TOKEN_CLOSE_BRACE ||
                       last == LUGE_TOKEN_INVALID;
    bool may_start = next == LUGE_TOKEN_NAME || next == LUGE_TOKEN_SELF || next == LUGE_TOKEN_IF ||
                     next == LUGE_TOKEN_MATCH;
    return parser->token.starts_line &&
           (luge_parser_at_statement_keyword(parser) || (follows_end && may_start));
}

/* Whether the block with this many braces open ends here, or one of its statements starts. */
static bool at_statement(const luge_parser *parser, int open_braces)
{
    if (parser->open_braces < open_braces || luge_parser_at_outer_declaration(parser)) {
        return true;
    }
    if (parser->open_braces > open_braces) {
        return false;
    }
    return luge_parser_at(parser, LUGE_TOKEN_CLOSE_BRACE) || starts_statement(parser);
}

static bool at_block_end(const luge_parser *parser)
{
    return luge_parser_at(parser, LUGE_TOKEN_CLOSE_BRACE) ||
           luge_parser_at(parser, LUGE_TOKEN_END) || luge_parser_at_outer_declaration(parser);
}

/* Skips the rest of a faulty statement. If that runs off the block, the braces are in doubt, and
 * the parser halts again without blaming them. */
static void recover(luge_parser *parser, int open_braces)
{
    luge_parser_resume(parser, open_braces, at_statement);
    if (parser->open_braces != open_braces ||
        (at_block_end(parser) && !luge_parser_at(parser, LUGE_TOKEN_CLOSE_BRACE))) {
        luge_parser_halt(parser);
    }
}

/* block: '{' statement* '}' */
luge_expression *luge_parse_block(luge_parser *parser)
{
    luge_expression *node = luge_parser_node(parser, LUGE_EXPRESSION_BLOCK);
    bool can_recover = !parser->lexer.in_string;
    luge_brackets braces = luge_parser_open(parser, LUGE_TOKEN_OPEN_BRACE);
    int open_braces = parser->open_braces;
    while (!at_block_end(parser)) {
        uint32_t start = parser->token.span.start;
        add_statement(parser, &node->block);
        if (parser->is_halted && can_recover && !parser->is_too_deep) {
            recover(parser, open_braces);
        }
        LUGE_ASSERT(parser->token.span.start != start || at_block_end(parser),
                    "the parser resumed at the statement that halted it");
    }
    luge_parser_close(parser, &braces);
    return luge_parser_finish(parser, node);
}
