#include "support/located_error.h"

#include "support/quote.h"

#include <stdbool.h>
#include <string.h>

static bool starts_character(char byte)
{
    return ((unsigned char)byte & 0xc0) != 0x80;
}

/* The size of the first `count` characters of `text`, or of all if it has fewer. */
static size_t prefix_bytes(const char *text, size_t count)
{
    size_t size = 0;
    for (; text[size] != '\0'; size++) {
        if (starts_character(text[size]) && count-- == 0) {
            break;
        }
    }
    return size;
}

static void print_excerpt(luge_arena *arena, FILE *output, const char *source_line, uint32_t column)
{
    char *text = luge_arena_copy(arena, source_line, strlen(source_line));
    for (char *tab = strchr(text, '\t'); tab != NULL; tab = strchr(tab, '\t')) {
        *tab = ' ';
    }
    fprintf(output, "    %s\n    ", luge_printable(arena, text));
    text[prefix_bytes(text, column > 0 ? column - 1 : 0)] = '\0';
    for (const char *next = luge_printable(arena, text); *next != '\0'; next++) {
        if (starts_character(*next)) {
            fputc(' ', output);
        }
    }
    fputs("^\n", output);
}

void luge_print_located_error(FILE *output, const char *file, uint32_t line, uint32_t column,
                              const char *source_line, const char *message)
{
    luge_arena arena = {0};
    fprintf(output, "%s:%u:%u: error: %s\n", luge_printable(&arena, file), line, column,
            luge_printable(&arena, message));
    if (source_line != NULL) {
        print_excerpt(&arena, output, source_line, column);
    }
    luge_arena_free(&arena);
}
