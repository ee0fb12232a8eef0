/* Reads numbers, bytes and strings. A faulty literal is reported, but still yields a token of its
 * kind wherever its end is clear, so that checking can go on. */
#include "frontend/syntax/lexer.h"

#include "support/buffer.h"

#include <stdlib.h>
#include <string.h>

enum { NO_DIGIT = 16 };

static unsigned digit_value(char byte)
{
    if (luge_is_digit(byte)) {
        return (unsigned)(byte - '0');
    }
    int lower = byte | 0x20;
    return lower >= 'a' && lower <= 'f' ? (unsigned)(lower - 'a' + 10) : NO_DIGIT;
}

/* digits: (DIGIT '_'?)*
 * Returns whether their value fits in 64 bits. */
static bool read_digits(luge_lexer *lexer, unsigned base, uint64_t *value)
{
    bool fits = true;
    *value = 0;
    for (unsigned digit = 0; (digit = digit_value(luge_lexer_peek(lexer, 0))) < base;) {
        if (__builtin_mul_overflow(*value, base, value) ||
            __builtin_add_overflow(*value, digit, value)) {
            fits = false;
        }
        lexer->offset += luge_lexer_peek(lexer, 1) == '_' ? 2 : 1;
    }
    return fits;
}

static unsigned read_base(luge_lexer *lexer)
{
    char letter = luge_lexer_peek(lexer, 1);
    unsigned base = letter == 'x' ? 16 : 2;
    if (luge_lexer_peek(lexer, 0) != '0' || (letter != 'x' && letter != 'b') ||
        digit_value(luge_lexer_peek(lexer, 2)) >= base) {
        return 10;
    }
    lexer->offset += 2;
    return base;
}

/* float_tail: ('.' digits)? (('e' | 'E') ('+' | '-')? digits)?
 * Returns whether there was any of it. */
static bool read_float_tail(luge_lexer *lexer)
{
    uint32_t start = lexer->offset;
    uint64_t ignored = 0;
    if (luge_lexer_peek(lexer, 0) == '.' && luge_is_digit(luge_lexer_peek(lexer, 1))) {
        lexer->offset++;
        read_digits(lexer, 10, &ignored);
    }
    if (luge_lexer_peek(lexer, 0) == 'e' || luge_lexer_peek(lexer, 0) == 'E') {
        char sign = luge_lexer_peek(lexer, 1);
        uint32_t first_digit = sign == '+' || sign == '-' ? 2 : 1;
        if (luge_is_digit(luge_lexer_peek(lexer, first_digit))) {
            lexer->offset += first_digit;
            read_digits(lexer, 10, &ignored);
        }
    }
    return lexer->offset > start;
}

static double float_value(const luge_lexer *lexer, uint32_t start)
{
    char *digits = LUGE_NEW_MANY(lexer->arena, char, lexer->offset - start + 1);
    size_t count = 0;
    for (uint32_t offset = start; offset < lexer->offset; offset++) {
        if (lexer->source->text[offset] != '_') {
            digits[count++] = lexer->source->text[offset];
        }
    }
    return strtod(digits, NULL);
}

void luge_reject_large_integer(const luge_lexer *lexer, uint32_t start, bool is_decimal)
{
    luge_help(luge_lexer_error(lexer, start, "this number is too large for an `int`"), "%s",
              is_decimal ? "the largest `int` is 9223372036854775807" : "an `int` has 64 bits");
}

void luge_lex_number(luge_lexer *lexer, luge_token *token)
{
    uint32_t start = lexer->offset;
    unsigned base = read_base(lexer);
    bool fits = read_digits(lexer, base, &token->integer);
    bool is_float = base == 10 && read_float_tail(lexer);
    token->kind = is_float ? LUGE_TOKEN_FLOAT : LUGE_TOKEN_INTEGER;

    if (luge_is_word_byte(luge_lexer_peek(lexer, 0))) {
        while (luge_is_word_byte(luge_lexer_peek(lexer, 0))) {
            lexer->offset++;
        }
        luge_help(luge_lexer_error(lexer, start, "this is not a number"),
                  "numbers look like `42`, `1_000`, `0xff`, `0b101`, `2.5` or `1e9`");
        token->kind = LUGE_TOKEN_INVALID;
    } else if (is_float) {
        token->real = float_value(lexer, start);
    } else if (!fits || (base == 10 && token->integer > (uint64_t)INT64_MAX + 1)) {
        luge_reject_large_integer(lexer, start, base == 10);
        token->integer = 0;
    } else {
        token->needs_minus = base == 10 && token->integer > INT64_MAX;
    }
}

/* escape: '\' (one of n r t 0 \ " ' { } | 'x' HEX HEX) */
static char read_escape(luge_lexer *lexer)
{
    static const char letters[] = "nrt0\\\"'{}";
    static const char meanings[] = "\n\r\t\0\\\"'{}";
    uint32_t start = lexer->offset++;
    if (luge_lexer_at_line_end(lexer)) {
        return '\\'; /* the caller finds that the literal has no end */
    }
    char letter = luge_lexer_peek(lexer, 0);
    lexer->offset += luge_source_character(lexer->source, lexer->offset).size_bytes;
    const char *known = memchr(letters, letter, sizeof letters - 1);
    if (known != NULL) {
        return meanings[known - letters];
    }
    if (letter != 'x') {
        luge_help(luge_lexer_error(lexer, start, "unknown escape `%.*s`",
                                   (int)(lexer->offset - start), lexer->source->text + start),
                  "the escapes are \\n \\r \\t \\0 \\\\ \\\" \\' \\{ \\} and \\xHH");
        return letter;
    }
    unsigned high = digit_value(luge_lexer_peek(lexer, 0));
    unsigned low = high == NO_DIGIT ? NO_DIGIT : digit_value(luge_lexer_peek(lexer, 1));
    if (low == NO_DIGIT) {
        luge_lexer_error(lexer, start, "`\\x` needs two hexadecimal digits, as in `\\x7f`");
        return letter;
    }
    lexer->offset += 2;
    return (char)(high << 4 | low);
}

/* Reads up to a byte of `stops` or the end of the line, replacing escapes. */
static void read_text(luge_lexer *lexer, const char stops[2], luge_token *token)
{
    luge_buffer text = {.arena = lexer->arena};
    bool is_utf8 = true;
    while (!luge_lexer_at_line_end(lexer) && memchr(stops, luge_lexer_peek(lexer, 0), 2) == NULL) {
        if (luge_lexer_peek(lexer, 0) == '\\') {
            luge_buffer_add_char(&text, read_escape(lexer));
            continue;
        }
        uint32_t start = lexer->offset;
        luge_character character = luge_source_character(lexer->source, start);
        luge_buffer_add_bytes(&text, lexer->source->text + start, character.size_bytes);
        lexer->offset += character.size_bytes;
        if (!character.is_utf8 && is_utf8) {
            is_utf8 = false;
            luge_help(luge_lexer_error(lexer, start,
                                       "the byte 0x%02X is not UTF-8; the file seems to be in a "
                                       "legacy encoding",
                                       character.code_point),
                      "save the file as UTF-8, or write the byte as `\\x%02x`",
                      character.code_point);
        }
    }
    token->text = luge_buffer_text(&text);
    token->text_bytes = text.size_bytes;
}

void luge_lex_string(luge_lexer *lexer, luge_token *token)
{
    read_text(lexer, "\"{", token);
    if (!luge_lexer_at_line_end(lexer)) {
        token->kind = luge_lexer_peek(lexer, 0) == '"' ? LUGE_TOKEN_STRING : LUGE_TOKEN_STRING_PART;
        lexer->offset++;
        return;
    }
    token->kind = LUGE_TOKEN_INVALID;
    if (lexer->in_string) {
        /* Most likely this quote was meant to close the outer string, which the parser reports. */
        token->kind = LUGE_TOKEN_END;
        return;
    }
    luge_help(luge_lexer_error(lexer, token->span.start, "this string has no closing `\"`"),
              "a string ends on the line where it starts; write a line break as `\\n`");
}

void luge_lex_byte(luge_lexer *lexer, luge_token *token)
{
    uint32_t start = lexer->offset++;
    read_text(lexer, "''", token);
    token->kind = LUGE_TOKEN_INVALID;
    if (luge_lexer_at_line_end(lexer)) {
        luge_lexer_error(lexer, start, "this byte literal has no closing `'`");
        return;
    }
    lexer->offset++;
    if (token->text_bytes != 1) {
        luge_help(luge_lexer_error(lexer, start, "a byte literal holds one byte, but this has %zu",
                                   token->text_bytes),
                  "a string is written in double quotes");
        return;
    }
    token->kind = LUGE_TOKEN_BYTE;
    token->integer = (unsigned char)token->text[0];
}
