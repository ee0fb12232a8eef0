#include "frontend/syntax/source.h"

#include "support/text.h"

#include <string.h>

static uint32_t line_end(const luge_source *source, uint32_t offset)
{
    const char *end = memchr(source->text + offset, '\n', source->size_bytes - offset);
    return end == NULL ? source->size_bytes : (uint32_t)(end - source->text);
}

luge_character luge_source_character(const luge_source *source, uint32_t offset)
{
    uint32_t code_point = 0;
    size_t size_bytes = luge_utf8_decode(source->text + offset, &code_point);
    return (luge_character){code_point, size_bytes == 0 ? 1 : (uint32_t)size_bytes, size_bytes > 0};
}

luge_position luge_source_position(const luge_source *source, luge_position earlier,
                                   uint32_t offset)
{
    luge_position position = earlier;
    if (position.line == 0) {
        position = (luge_position){.line = 1, .line_span = {0, line_end(source, 0)}};
    }
    while (offset > position.line_span.end) {
        uint32_t start = position.line_span.end + 1;
        position.line++;
        position.line_span = (luge_span){start, line_end(source, start)};
    }
    position.column = 1;
    for (uint32_t at = position.line_span.start; at < offset; position.column++) {
        at += luge_source_character(source, at).size_bytes;
    }
    return position;
}
