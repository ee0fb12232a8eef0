/* Calls to C. Nothing in the heap is pinned, so C works on copies. */
#include "runtime/builtins/scratch.h"
#include "runtime/process.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

static bool is_mutable(const luge_object *bytes)
{
    return luge_header_type(bytes->header) != LUGE_INDEX_STR;
}

/* The copy of a [byte] is followed by a second one, to tell what C changed. Writing back only
 * that keeps the stores of other threads, and of C through another argument for the same array. */
char *luge_foreign_copy_in(const luge_object *bytes)
{
    size_t size_bytes = luge_str_size(bytes);
    bool keeps_original = is_mutable(bytes);
    char *copy = malloc(size_bytes + 1 + (keeps_original ? size_bytes : 0));
    if (copy == NULL) {
        luge_panic("out of memory: no room to pass %zu bytes to C", size_bytes);
    }
    memcpy(copy, luge_array_elements(bytes), size_bytes);
    copy[size_bytes] = '\0';
    if (keeps_original) {
        memcpy(copy + size_bytes + 1, copy, size_bytes);
    }
    return copy;
}

static void write_back(luge_object *bytes, const char *copy)
{
    size_t size_bytes = luge_str_size(bytes);
    const char *original = copy + size_bytes + 1;
    if (memcmp(copy, original, size_bytes) == 0) {
        return;
    }
    char *elements = luge_array_elements(bytes);
    for (size_t index = 0; index < size_bytes; index++) {
        if (copy[index] != original[index]) {
            elements[index] = copy[index];
        }
    }
}

void luge_foreign_copy_out(luge_object *bytes, char *copy)
{
    if (bytes != NULL && is_mutable(bytes)) {
        write_back(bytes, copy);
    }
    free(copy);
}

void luge_foreign_call(void (*call)(void *arguments), void *arguments)
{
    LUGE_ENTER_RUNTIME();
    luge_blocking_begin();
    call(arguments);
    int error_of_call = errno; /* the program's next call may be to `perror` */
    luge_blocking_end();
    errno = error_of_call;
}
