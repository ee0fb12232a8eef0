/* Names the characters that cannot stand in code, above all those that a word processor or a web
 * page puts in place of ASCII. */
#include "frontend/syntax/lexer.h"

typedef struct lookalike {
    uint32_t first;
    uint32_t last;
    const char *name;
    char meant; /* '\0' for a character that should simply go */
} lookalike;

static const lookalike lookalikes[] = {
    {0x00a0, 0x00a0, "no-break space", ' '},        {0x00ab, 0x00ab, "typographic quote", '"'},
    {0x00ad, 0x00ad, "soft hyphen", '\0'},          {0x00bb, 0x00bb, "typographic quote", '"'},
    {0x00d7, 0x00d7, "multiplication sign", '*'},   {0x037e, 0x037e, "Greek question mark", ';'},
    {0x2000, 0x200a, "typographic space", ' '},     {0x200b, 0x200f, "zero-width character", '\0'},
    {0x2010, 0x2015, "typographic dash", '-'},      {0x2018, 0x201b, "typographic quote", '\''},
    {0x201c, 0x201f, "typographic quote", '"'},     {0x202f, 0x202f, "narrow no-break space", ' '},
    {0x2060, 0x2060, "zero-width character", '\0'}, {0x2212, 0x2212, "minus sign", '-'},
    {0x3000, 0x3000, "ideographic space", ' '},     {0xfeff, 0xfeff, "byte order mark", '\0'},
};

static const lookalike *find_lookalike(luge_character character)
{
    for (size_t index = 0; character.is_utf8 && index < LUGE_COUNT_OF(lookalikes); index++) {
        if (character.code_point >= lookalikes[index].first &&
            character.code_point <= lookalikes[index].last) {
            return &lookalikes[index];
        }
    }
    return NULL;
}

/* Passes the text up to the matching quote, if the line has one. */
static void skip_quoted(luge_lexer *lexer, char quote)
{
    while (!luge_lexer_at_line_end(lexer)) {
        luge_character character = luge_source_character(lexer->source, lexer->offset);
        const lookalike *found = find_lookalike(character);
        lexer->offset += character.size_bytes;
        if (character.code_point == (uint32_t)quote || (found != NULL && found->meant == quote)) {
            return;
        }
    }
}

/* Passes any more of the same character, as in a line indented with no-break spaces. */
static void skip_repeats(luge_lexer *lexer, luge_character character)
{
    while (luge_source_character(lexer->source, lexer->offset).code_point == character.code_point) {
        lexer->offset += luge_source_character(lexer->source, lexer->offset).size_bytes;
    }
}

static bool report_lookalike(luge_lexer *lexer, uint32_t start, luge_character character,
                             const lookalike *found)
{
    luge_diagnostic *error =
        luge_lexer_error(lexer, start, "unexpected %s (U+%04X)", found->name, character.code_point);
    if (found->meant == ' ' || found->meant == '\0') {
        luge_help(error, found->meant == ' ' ? "replace it with a plain space" : "delete it");
        skip_repeats(lexer, character);
        return true;
    }
    luge_help(error, "replace it with a plain `%c`", found->meant);
    if (found->meant == '"' || found->meant == '\'') {
        skip_quoted(lexer, found->meant);
    }
    return false;
}

bool luge_lex_stray(luge_lexer *lexer)
{
    uint32_t start = lexer->offset;
    luge_character character = luge_source_character(lexer->source, start);
    uint32_t code = character.code_point;
    lexer->offset += character.size_bytes;

    const lookalike *found = find_lookalike(character);
    if (found != NULL) {
        return report_lookalike(lexer, start, character, found);
    }
    if (!character.is_utf8) {
        luge_help(
            luge_lexer_error(lexer, start, "unexpected byte 0x%02X, which is not UTF-8", code),
            "the file seems to be in a legacy encoding; save it as UTF-8");
    } else if (code == 0) {
        luge_help(luge_lexer_error(lexer, start, "unexpected NUL byte"),
                  "this seems to be a binary file, or a damaged one");
        lexer->offset = lexer->source->size_bytes;
    } else if (code < ' ' || (code >= 0x7f && code < 0xa0)) {
        luge_lexer_error(lexer, start, "unexpected control character (U+%04X)", code);
    } else if (code == '#') {
        luge_help(luge_lexer_error(lexer, start, "unexpected character `#`"),
                  "a comment starts with `//`");
    } else if (code < 0x7f) {
        luge_lexer_error(lexer, start, "unexpected character `%c`", (char)code);
    } else {
        luge_help(luge_lexer_error(lexer, start, "unexpected character `%.*s` (U+%04X)",
                                   (int)character.size_bytes, lexer->source->text + start, code),
                  "outside strings and comments a program is ASCII");
    }
    return false;
}
