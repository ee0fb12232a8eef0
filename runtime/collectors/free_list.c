#include "runtime/collectors/free_list.h"

#include "runtime/collectors/sweep.h"
#include "runtime/pages.h"

struct luge_free_block {
    uint64_t header;
    uint64_t length; /* in words, from `next` on */
    luge_free_block *next;
};

static size_t block_bytes(const luge_free_block *block)
{
    return LUGE_ARRAY_ELEMENTS_OFFSET + block->length * LUGE_WORD_BYTES;
}

void luge_free_list_reset(luge_free_list *list)
{
    *list = (luge_free_list){.rover = &list->first};
}

void luge_free_list_give_back(luge_free_list *list, luge_span span)
{
    luge_space_give_back(span);
    if (span.start < luge_heap_space.top && luge_span_bytes(span) >= sizeof(luge_free_block)) {
        luge_free_block *block = (luge_free_block *)span.start;
        block->next = *list->rover;
        *list->rover = block;
        list->largest_bytes = luge_max(list->largest_bytes, luge_span_bytes(span));
    }
}

void luge_free_list_append(luge_free_list *list, luge_span span)
{
    luge_sweep_free(span);
    luge_free_list_give_back(list, span);
    if (*list->rover != NULL) {
        list->rover = &(*list->rover)->next;
    }
}

/* Moves the rover on, at most once around the list, to a block of at least `size_bytes`. */
static bool find_fit(luge_free_list *list, size_t size_bytes)
{
    if (size_bytes > list->largest_bytes) {
        return false;
    }
    luge_free_block **start = list->rover;
    size_t largest_bytes = 0;
    do {
        luge_free_block *block = *list->rover;
        if (block == NULL) {
            list->rover = &list->first;
        } else if (block_bytes(block) >= size_bytes) {
            return true;
        } else {
            largest_bytes = luge_max(largest_bytes, block_bytes(block));
            list->rover = &block->next;
        }
    } while (list->rover != start);
    list->largest_bytes = largest_bytes;
    return false;
}

luge_span luge_free_list_take(luge_free_list *list, size_t size_bytes, size_t wanted_bytes)
{
    if (!find_fit(list, size_bytes)) {
        return luge_space_take(size_bytes, wanted_bytes, luge_sweep_limit());
    }
    luge_free_block *block = *list->rover;
    *list->rover = block->next;
    uintptr_t start = (uintptr_t)block;
    luge_span rest = {start + luge_min(wanted_bytes, block_bytes(block)),
                      start + block_bytes(block)};
    if (luge_span_bytes(rest) > 0) {
        luge_free_list_give_back(list, rest);
    }
    return (luge_span){start, rest.start};
}
