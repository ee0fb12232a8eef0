#include "stackmaps/common.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void luge_stackmap_report(luge_stackmap_error *error, size_t offset_bytes, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    error->offset_bytes = offset_bytes;
    (void)vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
}

static void *unless_missing(void *memory, luge_stackmap_error *error)
{
    if (memory == NULL) {
        luge_stackmap_report(error, 0, "out of memory");
    }
    return memory;
}

void *luge_stackmap_allocate(size_t count, size_t item_bytes, luge_stackmap_error *error)
{
    return unless_missing(calloc(count > 0 ? count : 1, item_bytes), error);
}

bool luge_stackmap_append(luge_stackmap_vector *vector, const void *items, size_t count,
                          size_t item_bytes, luge_stackmap_error *error)
{
    if (count == 0) {
        return true;
    }
    if (count > vector->capacity - vector->count) {
        size_t capacity = 2 * (vector->count + count);
        void *grown = unless_missing(realloc(vector->items, capacity * item_bytes), error);
        if (grown == NULL) {
            return false;
        }
        vector->items = grown;
        vector->capacity = capacity;
    }
    memcpy((char *)vector->items + vector->count * item_bytes, items, count * item_bytes);
    vector->count += count;
    return true;
}

void luge_stackmap_sort(luge_stackmap_vector *vector, size_t item_bytes,
                        int (*compare)(const void *, const void *))
{
    if (vector->count > 1) {
        qsort(vector->items, vector->count, item_bytes, compare);
    }
}
