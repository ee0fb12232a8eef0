/* Parses a file's declarations. */
#include "frontend/syntax/parser.h"

#include <string.h>

/* type_parameters: ('<' (NAME (':' NAME)?), ... '>')? */
static void parse_type_parameters(luge_parser *parser, luge_type_parameters *parameters)
{
    if (!luge_parser_at(parser, LUGE_TOKEN_LESS)) {
        return;
    }
    luge_brackets list = luge_parser_open(parser, LUGE_TOKEN_LESS);
    if (luge_parser_at(parser, LUGE_TOKEN_GREATER)) {
        luge_parser_unexpected(parser, "a type parameter");
    }
    while (luge_parser_next_item(parser, &list)) {
        luge_type_parameter parameter = {.name =
                                             luge_parser_expect_name(parser, "a type parameter")};
        if (luge_parser_accept(parser, LUGE_TOKEN_COLON)) {
            parameter.written_bound = luge_parser_expect_name(parser, "`Hash`, `Ord` or `Ref`");
        }
        LUGE_PUSH(parser->arena, parameters, parameter);
    }
}

/* parameter: 'self' | NAME ':' type */
static luge_variable *parse_parameter(luge_parser *parser, luge_function_declaration *function)
{
    if (!luge_parser_at(parser, LUGE_TOKEN_SELF)) {
        luge_variable *parameter = luge_parse_variable(parser, LUGE_VARIABLE_PARAMETER);
        if (!luge_parser_accept(parser, LUGE_TOKEN_COLON)) {
            luge_parser_unexpected(parser, "`:` and the parameter's type");
        }
        parameter->written = luge_parse_type(parser);
        return parameter;
    }
    if (function->impl == NULL || function->parameters.count > 0) {
        luge_parser_error(parser, parser->token.span,
                          "`self` can only be the first parameter of a function in an `impl`");
        luge_parser_halt(parser);
    }
    function->has_self = true;
    parser->token.kind = parser->is_halted ? LUGE_TOKEN_END : LUGE_TOKEN_NAME;
    return luge_parse_variable(parser, LUGE_VARIABLE_PARAMETER);
}

/* signature: '(' parameter, ... ')' ('->' type)? */
static void parse_signature(luge_parser *parser, luge_function_declaration *function)
{
    luge_brackets list = luge_parser_open(parser, LUGE_TOKEN_OPEN_PARENTHESIS);
    while (luge_parser_next_item(parser, &list)) {
        LUGE_PUSH(parser->arena, &function->parameters, parse_parameter(parser, function));
    }
    if (luge_parser_accept(parser, LUGE_TOKEN_ARROW)) {
        function->written_result = luge_parse_type(parser);
    }
}

static luge_function_declaration *start_function(luge_parser *parser)
{
    luge_function_declaration *function = LUGE_NEW(parser->arena, luge_function_declaration);
    function->name.span = parser->token.span;
    function->file = parser->file;
    function->line = parser->token.line;
    luge_parser_expect(parser, LUGE_TOKEN_FN);
    return function;
}

static void parse_body(luge_parser *parser, luge_function_declaration *function)
{
    size_t halt_count = parser->halt_count;
    function->body = luge_parse_block(parser);
    function->is_damaged = parser->halt_count != halt_count;
}

/* closure: 'fn' signature block */
luge_function_declaration *luge_parse_closure(luge_parser *parser)
{
    luge_function_declaration *closure = start_function(parser);
    parse_signature(parser, closure);
    parse_body(parser, closure);
    return closure;
}

/* function: 'fn' NAME type_parameters signature block
 *         | 'extern' 'fn' NAME signature ';'
 * The library may also leave out the body of a function that the lowering provides. */
static void parse_function(luge_parser *parser, bool is_public, luge_written_type *impl)
{
    bool is_extern = impl == NULL && luge_parser_accept(parser, LUGE_TOKEN_EXTERN);
    luge_function_declaration *function = start_function(parser);
    function->is_public = is_public;
    function->is_extern = is_extern;
    function->impl = impl;
    function->name = luge_parser_expect_name(parser, "the name of the function");
    if (!is_extern) {
        parse_type_parameters(parser, &function->type_parameters);
    }
    parse_signature(parser, function);
    if (is_extern || (parser->file->is_library && luge_parser_at(parser, LUGE_TOKEN_SEMICOLON))) {
        luge_parser_expect_semicolon(parser);
    } else {
        /* Nesting is counted from within the body. */
        int depth = parser->depth;
        parser->depth = -1;
        parse_body(parser, function);
        parser->depth = depth;
    }
    LUGE_PUSH(parser->arena, &parser->file->functions, function);
}

/* field: NAME ':' type */
static luge_field_declaration parse_field(luge_parser *parser)
{
    luge_field_declaration field = {.name = luge_parser_expect_name(parser, "the name of a field")};
    luge_parser_expect(parser, LUGE_TOKEN_COLON);
    field.written = luge_parse_type(parser);
    return field;
}

/* variant: NAME ('(' type, ... ')')? */
static luge_variant_declaration parse_variant(luge_parser *parser, luge_type_declaration *type)
{
    luge_variant_declaration variant = {
        .name = luge_parser_expect_name(parser, "the name of a variant")};
    if (!luge_parser_at(parser, LUGE_TOKEN_OPEN_PARENTHESIS)) {
        return variant;
    }
    luge_brackets list = luge_parser_open(parser, LUGE_TOKEN_OPEN_PARENTHESIS);
    while (luge_parser_next_item(parser, &list)) {
        LUGE_PUSH(parser->arena, &variant.payload,
                  (luge_field_declaration){.written = luge_parse_type(parser)});
        type->has_payload = true;
    }
    if (variant.payload.count == 0) {
        luge_parser_error(parser, luge_parser_since(parser, list.opening),
                          "a variant without a payload has no `()`");
    }
    return variant;
}

/* type_declaration: 'struct' NAME type_parameters '{' field, ... '}'
 *                 | 'enum' NAME type_parameters '{' variant, ... '}' */
static void parse_type_declaration(luge_parser *parser, bool is_public)
{
    luge_type_declaration *type = LUGE_NEW(parser->arena, luge_type_declaration);
    type->file = parser->file;
    type->is_public = is_public;
    type->is_enum = luge_parser_at(parser, LUGE_TOKEN_ENUM);
    luge_parser_advance(parser);
    type->name = luge_parser_expect_name(parser, "the name of the type");
    parse_type_parameters(parser, &type->type_parameters);
    luge_brackets list = luge_parser_open(parser, LUGE_TOKEN_OPEN_BRACE);
    while (luge_parser_next_item(parser, &list)) {
        if (type->is_enum) {
            LUGE_PUSH(parser->arena, &type->variants, parse_variant(parser, type));
        } else {
            LUGE_PUSH(parser->arena, &type->fields, parse_field(parser));
        }
    }
    LUGE_PUSH(parser->arena, &parser->file->types, type);
}

/* impl: 'impl' type '{' ('pub'? function)* '}' */
static void parse_impl(luge_parser *parser)
{
    luge_parser_advance(parser);
    if (luge_parser_at(parser, LUGE_TOKEN_LESS)) {
        luge_help(luge_parser_unexpected(parser, "a type"),
                  "the type's parameters follow its name, as in `impl Pair<A, B>`");
    }
    luge_written_type *type = luge_parse_type(parser);
    LUGE_PUSH(parser->arena, &parser->file->impls, type);
    luge_brackets braces = luge_parser_open(parser, LUGE_TOKEN_OPEN_BRACE);
    while (luge_parser_at(parser, LUGE_TOKEN_FN) || luge_parser_at(parser, LUGE_TOKEN_PUB)) {
        parse_function(parser, luge_parser_accept(parser, LUGE_TOKEN_PUB), type);
    }
    luge_parser_close(parser, &braces);
}

/* global: let */
static void parse_global(luge_parser *parser, bool is_public)
{
    luge_statement statement = {.line = parser->token.line};
    luge_parse_let(parser, &statement);
    luge_global_declaration *global = LUGE_NEW(parser->arena, luge_global_declaration);
    *global = (luge_global_declaration){
        .name = statement.variable->name,
        .file = parser->file,
        .line = statement.line,
        .is_public = is_public,
        .is_mutable = statement.variable->kind == LUGE_VARIABLE_VAR,
        .written = statement.variable->written,
        .value = statement.value,
    };
    LUGE_PUSH(parser->arena, &parser->file->globals, global);
}

luge_span luge_module_name_in(const char *path)
{
    static const char extension[] = ".luge";
    const char *slash = strrchr(path, '/');
    luge_span name = {slash == NULL ? 0 : (uint32_t)(slash + 1 - path), (uint32_t)strlen(path)};
    uint32_t extension_bytes = sizeof extension - 1;
    if (name.end - name.start > extension_bytes &&
        strcmp(path + name.end - extension_bytes, extension) == 0) {
        name.end -= extension_bytes;
    }
    return name;
}

/* import: 'import' STRING ('as' NAME)? ';' */
static void parse_import(luge_parser *parser)
{
    luge_parser_advance(parser);
    luge_token path = parser->token;
    if (!luge_parser_at(parser, LUGE_TOKEN_STRING) || strlen(path.text) != path.text_bytes) {
        luge_help(luge_parser_unexpected(parser, "the path of a file"),
                  "a path is a plain string, as in `import \"shapes.luge\";`");
        return;
    }
    luge_parser_advance(parser);
    luge_import import = {.path = path.text, .path_span = path.span};
    if (luge_parser_accept(parser, LUGE_TOKEN_AS)) {
        import.name = luge_parser_expect_name(parser, "a name for the module");
    } else {
        luge_span name = luge_module_name_in(path.text);
        import.name.span = path.span;
        import.name.text = luge_intern(parser->arena, parser->lexer.names, path.text + name.start,
                                       name.end - name.start);
    }
    luge_parser_expect_semicolon(parser);
    LUGE_PUSH(parser->arena, &parser->file->imports, import);
}

static void reject_declaration(luge_parser *parser, bool is_public)
{
    bool is_code = luge_parser_at(parser, LUGE_TOKEN_NAME) ||
                   luge_parser_at(parser, LUGE_TOKEN_IF) ||
                   luge_parser_at_statement_keyword(parser);
    luge_diagnostic *error = luge_parser_unexpected(
        parser, is_public ? "a function, type or global after `pub`" : "a declaration");
    if (is_code && !is_public && error != NULL && error->help == NULL) {
        luge_help(error, "a file holds `fn`, `struct`, `enum`, `impl`, `let`, `var` and `import`; "
                         "statements go in `fn main() { ... }`");
    }
}

/* declaration: import | impl | 'pub'? (function | type_declaration | global) */
static void parse_declaration(luge_parser *parser)
{
    bool is_public = luge_parser_accept(parser, LUGE_TOKEN_PUB);
    luge_token_kind kind = parser->token.kind;
    if (kind == LUGE_TOKEN_FN || kind == LUGE_TOKEN_EXTERN) {
        parse_function(parser, is_public, NULL);
    } else if (kind == LUGE_TOKEN_STRUCT || kind == LUGE_TOKEN_ENUM) {
        parse_type_declaration(parser, is_public);
    } else if (kind == LUGE_TOKEN_LET || kind == LUGE_TOKEN_VAR) {
        parse_global(parser, is_public);
    } else if (kind == LUGE_TOKEN_IMPL && !is_public) {
        parse_impl(parser);
    } else if (kind == LUGE_TOKEN_IMPORT && !is_public) {
        parse_import(parser);
    } else {
        reject_declaration(parser, is_public);
    }
}

/* The count of braces cannot be trusted by now, so only the layout decides. */
static bool at_next_declaration(const luge_parser *parser, int open_braces)
{
    (void)open_braces;
    return luge_parser_at_outer_declaration(parser);
}

bool luge_parse(luge_arena *arena, luge_file *file, luge_names *names,
                luge_diagnostics *diagnostics)
{
    luge_parser parser = {
        .arena = arena,
        .file = file,
        .lexer = {arena, &file->source, names, diagnostics, .line = 1},
    };
    luge_parser_advance(&parser);
    while (!luge_parser_at(&parser, LUGE_TOKEN_END)) {
        parse_declaration(&parser);
        if (parser.is_halted) {
            parser.has_lost_declaration = true;
            parser.is_too_deep = false;
            luge_parser_resume(&parser, 0, at_next_declaration);
        }
    }
    return !parser.has_lost_declaration;
}
