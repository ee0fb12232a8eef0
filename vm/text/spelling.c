#include "vm/text/spelling.h"

#include "support/quote.h"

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

void luge_spell_string(luge_buffer *text, const char *bytes, size_t size_bytes)
{
    static const char escaped[] = LUGE_ESCAPED_BYTES;
    luge_buffer inside = {.arena = text->arena};
    for (size_t index = 0; index < size_bytes; index++) {
        const char *escape = memchr(escaped, bytes[index], sizeof escaped - 1);
        if (escape != NULL) {
            luge_buffer_format(&inside, "\\%c", LUGE_ESCAPE_LETTERS[escape - escaped]);
        } else {
            luge_buffer_add_char(&inside, bytes[index]);
        }
    }
    luge_buffer_format(text, "\"%s\"", luge_printable(text->arena, luge_buffer_text(&inside)));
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
