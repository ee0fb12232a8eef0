#include "runtime/builtins/scratch.h"

#include "runtime/allocate.h"
#include "runtime/machine.h"
#include "runtime/process.h"

#include <stdlib.h>
#include <string.h>

enum { LEAST_CAPACITY_BYTES = 256, SURELY_FITS_BYTES = 16 << 20 };

/* The kernel grants more than it has and kills later, so an endless input must be refused here.
 * Whatever a scratch holds is about to be copied into the heap, and so needs its size twice. */
static bool fits_in_memory(size_t size_bytes)
{
    return size_bytes <= SURELY_FITS_BYTES || size_bytes <= luge_machine_memory_bytes() / 2;
}

void luge_scratch_grow(luge_scratch *scratch, size_t extra_bytes)
{
    size_t needed_bytes = scratch->size_bytes + extra_bytes;
    size_t capacity_bytes = needed_bytes + scratch->size_bytes / 2 + LEAST_CAPACITY_BYTES;
    char *bytes = NULL;
    if (needed_bytes >= extra_bytes && fits_in_memory(needed_bytes)) {
        bytes = realloc(scratch->bytes, capacity_bytes);
    }
    if (bytes == NULL) {
        luge_panic("out of memory: no room for %zu bytes of text", needed_bytes);
    }
    scratch->bytes = bytes;
    scratch->capacity_bytes = capacity_bytes;
}

void luge_scratch_free(luge_scratch *scratch)
{
    free(scratch->bytes);
    *scratch = (luge_scratch){0};
}

luge_object *luge_scratch_finish(luge_scratch *scratch)
{
    luge_object *text = luge_str_new(scratch->bytes, scratch->size_bytes);
    luge_scratch_free(scratch);
    return text;
}

luge_object *luge_str_new(const char *bytes, size_t size_bytes)
{
    luge_object *text = luge_new_array(LUGE_INDEX_STR, (int64_t)size_bytes);
    if (size_bytes != 0) {
        memcpy(luge_array_elements(text), bytes, size_bytes);
    }
    return luge_publish(text);
}

char *luge_str_to_c(const luge_object *text)
{
    if (memchr(luge_array_elements(text), '\0', luge_str_size(text)) != NULL) {
        return NULL;
    }
    return luge_foreign_copy_in(text);
}

luge_held_str luge_blocking_begin_with(const luge_object *text)
{
    luge_held_str held = {luge_array_elements(text), luge_str_size(text), NULL};
    if (luge_may_have_threads()) {
        held.copy = luge_foreign_copy_in(text);
        held.bytes = held.copy;
    }
    luge_blocking_begin();
    return held;
}

void luge_blocking_end_with(luge_held_str *held)
{
    free(held->copy);
    luge_blocking_end();
}
