#include "support/buffer.h"

#include "support/assert.h"

#include <stdio.h>
#include <string.h>

/* Returns the end of the text, with room after it for `extra_bytes` and a NUL. */
static char *make_room(luge_buffer *buffer, size_t extra_bytes)
{
    size_t needed_bytes = buffer->size_bytes + extra_bytes + 1;
    if (needed_bytes > buffer->capacity_bytes) {
        buffer->capacity_bytes = needed_bytes < 32 ? 64 : 2 * needed_bytes;
        char *larger = luge_arena_allocate(buffer->arena, buffer->capacity_bytes, 1);
        if (buffer->size_bytes > 0) {
            memcpy(larger, buffer->bytes, buffer->size_bytes);
        }
        buffer->bytes = larger;
    }
    return buffer->bytes + buffer->size_bytes;
}

void luge_buffer_add_bytes(luge_buffer *buffer, const void *bytes, size_t size_bytes)
{
    if (size_bytes > 0) {
        memcpy(make_room(buffer, size_bytes), bytes, size_bytes);
        buffer->size_bytes += size_bytes;
    }
}

void luge_buffer_add(luge_buffer *buffer, const char *text)
{
    luge_buffer_add_bytes(buffer, text, strlen(text));
}

void luge_buffer_add_char(luge_buffer *buffer, char character)
{
    luge_buffer_add_bytes(buffer, &character, 1);
}

void luge_buffer_format(luge_buffer *buffer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    LUGE_ASSERT(length >= 0, "a format could not be expanded");

    va_start(arguments, format);
    vsnprintf(make_room(buffer, (size_t)length), (size_t)length + 1, format, arguments);
    va_end(arguments);
    buffer->size_bytes += (size_t)length;
}

const char *luge_buffer_text(luge_buffer *buffer)
{
    *make_room(buffer, 0) = '\0';
    return buffer->bytes;
}
