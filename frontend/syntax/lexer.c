#include "frontend/syntax/lexer.h"

#include <string.h>

const char *const luge_token_texts[LUGE_TOKEN_COUNT] = {
#define LUGE_TOKEN(NAME, text) [LUGE_TOKEN_##NAME] = (text),
#include "frontend/syntax/tokens.def"
};

typedef struct word {
    luge_token_kind kind; /* NAME, or a keyword */
    const char *text;
} word;

static luge_token_kind classify_word(const char *text)
{
    for (unsigned kind = LUGE_TOKEN_FIRST_KEYWORD; kind < LUGE_TOKEN_FIRST_SIGN; kind++) {
        if (luge_token_texts[kind][0] == text[0] && strcmp(luge_token_texts[kind], text) == 0) {
            return (luge_token_kind)kind;
        }
    }
    return LUGE_TOKEN_NAME;
}

static const word *find_word(luge_arena *arena, luge_names *names, const char *text,
                             size_t size_bytes)
{
    word *found = luge_map_get(&names->words, text, size_bytes);
    if (found == NULL) {
        found = LUGE_NEW(arena, word);
        found->text = luge_arena_copy(arena, text, size_bytes);
        found->kind = classify_word(found->text);
        luge_map_set(arena, &names->words, text, size_bytes, found);
    }
    return found;
}

const char *luge_intern(luge_arena *arena, luge_names *names, const char *text, size_t size_bytes)
{
    return find_word(arena, names, text, size_bytes)->text;
}

luge_diagnostic *luge_lexer_error(const luge_lexer *lexer, uint32_t start, const char *format, ...)
{
    if (lexer->diagnostics == NULL) {
        return NULL;
    }
    va_list arguments;
    va_start(arguments, format);
    luge_diagnostic *diagnostic = luge_diagnose_list(
        lexer->diagnostics, lexer->source, (luge_span){start, lexer->offset}, format, arguments);
    va_end(arguments);
    return diagnostic;
}

static bool at_comment(const luge_lexer *lexer)
{
    char first = luge_lexer_peek(lexer, 0);
    return (first == '/' && luge_lexer_peek(lexer, 1) == '/') ||
           (first == '#' && lexer->offset == 0 && luge_lexer_peek(lexer, 1) == '!');
}

static void skip_space(luge_lexer *lexer)
{
    for (;;) {
        char byte = luge_lexer_peek(lexer, 0);
        if (byte == ' ' || byte == '\t' || byte == '\f') {
            lexer->offset++;
        } else if (byte == '\n' && !lexer->in_string) {
            lexer->offset++;
            lexer->line++;
        } else if (at_comment(lexer)) {
            while (!luge_lexer_at_line_end(lexer)) {
                lexer->offset++;
            }
        } else {
            return;
        }
    }
}

static void lex_word(luge_lexer *lexer, luge_token *token)
{
    uint32_t start = lexer->offset;
    while (luge_is_word_byte(luge_lexer_peek(lexer, 0))) {
        lexer->offset++;
    }
    const word *found =
        find_word(lexer->arena, lexer->names, lexer->source->text + start, lexer->offset - start);
    token->kind = found->kind;
    token->text = found->text;
}

static bool lex_sign(luge_lexer *lexer, luge_token *token)
{
    for (unsigned kind = LUGE_TOKEN_FIRST_SIGN; kind < LUGE_TOKEN_COUNT; kind++) {
        const char *sign = luge_token_texts[kind];
        uint32_t size_bytes = 0;
        while (sign[size_bytes] != '\0' && sign[size_bytes] == luge_lexer_peek(lexer, size_bytes)) {
            size_bytes++;
        }
        if (sign[size_bytes] == '\0') {
            token->kind = (luge_token_kind)kind;
            lexer->offset += size_bytes;
            return true;
        }
    }
    return false;
}

/* Passes a comment in the style of C, so that its words are not taken for code. */
static void reject_block_comment(luge_lexer *lexer)
{
    lexer->offset += 2;
    luge_help(luge_lexer_error(lexer, lexer->offset - 2, "there are no block comments"),
              "a comment runs from `//` to the end of the line");
    while (lexer->offset < lexer->source->size_bytes) {
        char byte = lexer->source->text[lexer->offset++];
        lexer->line += byte == '\n';
        if (byte == '*' && luge_lexer_peek(lexer, 0) == '/') {
            lexer->offset++;
            return;
        }
    }
}

/* Returns false if what it read, and reported, counts as white space. */
static bool lex_token(luge_lexer *lexer, luge_token *token)
{
    char byte = luge_lexer_peek(lexer, 0);
    if (luge_lexer_at_line_end(lexer)) {
        token->kind = LUGE_TOKEN_END;
    } else if (luge_is_digit(byte)) {
        luge_lex_number(lexer, token);
    } else if (luge_is_word_byte(byte)) {
        lex_word(lexer, token);
    } else if (byte == '"') {
        lexer->offset++;
        luge_lex_string(lexer, token);
    } else if (byte == '\'') {
        luge_lex_byte(lexer, token);
    } else if (byte == '/' && luge_lexer_peek(lexer, 1) == '*') {
        reject_block_comment(lexer);
        return false;
    } else if (!lex_sign(lexer, token)) {
        token->kind = LUGE_TOKEN_INVALID;
        return !luge_lex_stray(lexer);
    }
    return true;
}

luge_token luge_lex(luge_lexer *lexer)
{
    uint32_t previous_line = lexer->offset == 0 ? 0 : lexer->line;
    luge_token token = {0};
    do {
        skip_space(lexer);
        token.span.start = lexer->offset;
        token.line = lexer->line;
    } while (!lex_token(lexer, &token));
    token.span.end = lexer->offset;
    token.starts_line = token.line != previous_line;
    return token;
}
