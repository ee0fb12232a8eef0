/* Text that is built piece by piece in an arena. */
#ifndef LUGE_SUPPORT_BUFFER_H
#define LUGE_SUPPORT_BUFFER_H

#include "support/arena.h"

/* Start with `(luge_buffer){.arena = arena}`. */
typedef struct luge_buffer {
    luge_arena *arena;
    char *bytes;
    size_t size_bytes;
    size_t capacity_bytes;
} luge_buffer;

/* Appends `size_bytes` bytes, which may include NULs. */
void luge_buffer_add_bytes(luge_buffer *buffer, const void *bytes, size_t size_bytes);

/* Appends a NUL-terminated string. */
void luge_buffer_add(luge_buffer *buffer, const char *text);

/* Appends one byte. */
void luge_buffer_add_char(luge_buffer *buffer, char character);

/* Appends what printf would print. */
void luge_buffer_format(luge_buffer *buffer, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* The contents with a NUL after them. A later append may change what this points to. */
const char *luge_buffer_text(luge_buffer *buffer);

#endif
