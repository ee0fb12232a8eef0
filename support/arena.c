#include "support/arena.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { CHUNK_BYTES = 256 * 1024, ALIGNMENT_BYTES = 8 };

typedef struct luge_arena_chunk {
    struct luge_arena_chunk *next;
    char bytes[];
} luge_arena_chunk;

static _Noreturn void out_of_memory(void)
{
    fputs("luge: error: out of memory\n", stderr);
    exit(1);
}

static char *add_chunk(luge_arena *arena, size_t size_bytes)
{
    luge_arena_chunk *chunk = calloc(1, sizeof *chunk + size_bytes);
    if (chunk == NULL) {
        out_of_memory();
    }
    chunk->next = arena->chunks;
    arena->chunks = chunk;
    return chunk->bytes;
}

void *luge_arena_allocate(luge_arena *arena, size_t count, size_t item_bytes)
{
    size_t size_bytes = 0;
    if (__builtin_mul_overflow(count, item_bytes, &size_bytes) || size_bytes > SIZE_MAX / 2) {
        out_of_memory();
    }
    size_bytes = (size_bytes + ALIGNMENT_BYTES - 1) / ALIGNMENT_BYTES * ALIGNMENT_BYTES;

    /* A large request gets its own chunk, so that the current one is not abandoned. */
    if (size_bytes > CHUNK_BYTES / 4) {
        return add_chunk(arena, size_bytes);
    }
    if (arena->top == NULL || size_bytes > arena->room_bytes) {
        arena->top = add_chunk(arena, CHUNK_BYTES);
        arena->room_bytes = CHUNK_BYTES;
    }
    char *result = arena->top;
    arena->top += size_bytes;
    arena->room_bytes -= size_bytes;
    return result;
}

void *luge_arena_copy(luge_arena *arena, const void *bytes, size_t size_bytes)
{
    void *copy = luge_arena_allocate(arena, size_bytes + 1, 1);
    if (size_bytes > 0) {
        memcpy(copy, bytes, size_bytes);
    }
    return copy;
}

char *luge_arena_format_list(luge_arena *arena, const char *format, va_list arguments)
{
    va_list measured;
    va_copy(measured, arguments);
    int length = vsnprintf(NULL, 0, format, measured);
    va_end(measured);
    if (length < 0) {
        out_of_memory();
    }
    char *text = luge_arena_allocate(arena, (size_t)length + 1, 1);
    vsnprintf(text, (size_t)length + 1, format, arguments);
    return text;
}

char *luge_arena_format(luge_arena *arena, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = luge_arena_format_list(arena, format, arguments);
    va_end(arguments);
    return text;
}

void luge_arena_free(luge_arena *arena)
{
    while (arena->chunks != NULL) {
        luge_arena_chunk *next = arena->chunks->next;
        free(arena->chunks);
        arena->chunks = next;
    }
    *arena = (luge_arena){0};
}
