/* Memory that is released all at once, for the compiler and the tools.
 *
 * Running out of it ends the process with a message and status 1, so code that must not exit
 * (the runtime, the stack-map library) does not use an arena. */
#ifndef LUGE_SUPPORT_ARENA_H
#define LUGE_SUPPORT_ARENA_H

#include <stdarg.h>
#include <stddef.h>

/* All zero is an empty arena. */
typedef struct luge_arena {
    struct luge_arena_chunk *chunks;
    char *top;
    size_t room_bytes;
} luge_arena;

/* Returns `count` zeroed items, aligned for any scalar. Never returns NULL. */
void *luge_arena_allocate(luge_arena *arena, size_t count, size_t item_bytes);

/* One zeroed `type`, and `count` of them. */
#define LUGE_NEW(arena, type) ((type *)luge_arena_allocate(arena, 1, sizeof(type)))
#define LUGE_NEW_MANY(arena, type, count) ((type *)luge_arena_allocate(arena, count, sizeof(type)))

/* Copies `size_bytes` bytes into the arena and puts a NUL after them. */
void *luge_arena_copy(luge_arena *arena, const void *bytes, size_t size_bytes);

/* Formats a string into the arena, as printf would. */
char *luge_arena_format(luge_arena *arena, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* The same, for a caller that has its own variable arguments. */
char *luge_arena_format_list(luge_arena *arena, const char *format, va_list arguments)
    __attribute__((format(printf, 2, 0)));

/* Releases everything in the arena and leaves it empty. */
void luge_arena_free(luge_arena *arena);

#endif
