#include "vm/text/spelling.h"

#include "support/text.h"

#include <string.h>

const char *const luge_type_words[LUGE_TYPE_KIND_COUNT] = {
    [LUGE_TYPE_VOID] = "void",   [LUGE_TYPE_INT] = "int",       [LUGE_TYPE_BYTE] = "byte",
    [LUGE_TYPE_FLOAT] = "float", [LUGE_TYPE_BOOL] = "bool",     [LUGE_TYPE_STR] = "str",
    [LUGE_TYPE_FUNCTION] = "fn", [LUGE_TYPE_BUFFER] = "buffer", [LUGE_TYPE_WEAK] = "weak",
};

const char *const luge_c_type_words[LUGE_C_TYPE_COUNT] = {
    [LUGE_C_VOID] = "void",    [LUGE_C_INT] = "int",   [LUGE_C_BYTE] = "byte",
    [LUGE_C_FLOAT] = "float",  [LUGE_C_BOOL] = "bool", [LUGE_C_I32] = "i32",
    [LUGE_C_U32] = "u32",      [LUGE_C_F32] = "f32",   [LUGE_C_STR] = "str",
    [LUGE_C_BYTES] = "[byte]",
};

static bool is_letter(char character)
{
    return (character >= 'a' && character <= 'z') || (character >= 'A' && character <= 'Z');
}

size_t luge_name_length(const char *text)
{
    const char *end = text;
    while (is_letter(*end) || luge_is_digit(*end) || *end == '_' || *end == '.') {
        end++;
    }
    return (size_t)(end - text);
}

bool luge_is_bare_name(const char *text)
{
    return (is_letter(text[0]) || text[0] == '_') && text[luge_name_length(text)] == '\0';
}

bool luge_is_identifier(const char *text)
{
    return luge_is_bare_name(text) && strchr(text, '.') == NULL;
}

/* Control characters, and those that are invisible or that reorder or break a line. */
static bool is_hidden(uint32_t code)
{
    return code < 0x20 || (code >= 0x7f && code <= 0x9f) || (code >= 0x200b && code <= 0x200f) ||
           (code >= 0x2028 && code <= 0x202e) || (code >= 0x2060 && code <= 0x2069) ||
           code == 0xfeff;
}

/* Appends the character at `bytes`, or the escape of one byte. Returns how many bytes it took. */
static size_t spell_character(luge_buffer *text, const char *bytes)
{
    uint32_t code = 0;
    size_t size_bytes = luge_utf8_decode(bytes, &code);
    if (size_bytes == 0 || is_hidden(code)) {
        luge_buffer_format(text, "\\x%02x", (unsigned char)*bytes);
        return 1;
    }
    luge_buffer_add_bytes(text, bytes, size_bytes);
    return size_bytes;
}

void luge_spell_string(luge_buffer *text, const char *bytes, size_t size_bytes)
{
    static const char escaped[] = LUGE_ESCAPED_BYTES;
    luge_buffer_add_char(text, '"');
    for (const char *end = bytes + size_bytes; bytes < end;) {
        const char *escape = memchr(escaped, *bytes, sizeof escaped - 1);
        if (escape != NULL) {
            luge_buffer_format(text, "\\%c", LUGE_ESCAPE_LETTERS[escape - escaped]);
            bytes++;
        } else {
            bytes += spell_character(text, bytes);
        }
    }
    luge_buffer_add_char(text, '"');
}

const char *luge_spell_safely(luge_arena *arena, const char *text)
{
    luge_buffer safe = {.arena = arena};
    while (*text != '\0') {
        text += spell_character(&safe, text);
    }
    return luge_buffer_text(&safe);
}

static bool is_type_word(const char *name)
{
    for (size_t kind = 0; kind < LUGE_TYPE_KIND_COUNT; kind++) {
        if (luge_type_words[kind] != NULL && strcmp(name, luge_type_words[kind]) == 0) {
            return true;
        }
    }
    return false;
}

const char *luge_spell_name(luge_arena *arena, const char *name)
{
    if (luge_is_bare_name(name) && !is_type_word(name)) {
        return name;
    }
    luge_buffer quoted = {.arena = arena};
    luge_spell_string(&quoted, name, strlen(name));
    return luge_buffer_text(&quoted);
}

const luge_type *luge_owner_type(const luge_function *function, const luge_instruction *instruction)
{
    bool makes = instruction->opcode == LUGE_OP_VARIANT;
    return function->registers.items[makes ? instruction->result : instruction->operands[0]].type;
}
