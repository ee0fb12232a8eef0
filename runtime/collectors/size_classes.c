#include "runtime/collectors/size_classes.h"

#include "runtime/bitmap.h"
#include "runtime/process.h"

static size_t table_bytes(void)
{
    return (luge_heap_space.max_bytes / LUGE_CLASS_PAGE_BYTES + 1) * sizeof(uint16_t);
}

void luge_class_pages_start(luge_class_pages *pages)
{
    pages->cell_words = luge_pages_map(table_bytes());
    if (pages->cell_words == NULL) {
        luge_panic("out of memory: no room for the table of pages");
    }
    luge_free_list_reset(&pages->free);
}

void luge_class_pages_stop(luge_class_pages *pages)
{
    luge_pages_unmap(pages->cell_words, table_bytes());
}

luge_span luge_class_pages_take(luge_class_pages *pages, size_t size_bytes, size_t cell_words)
{
    size_t whole_bytes = luge_align_up(size_bytes, LUGE_CLASS_PAGE_BYTES);
    luge_span span = luge_free_list_take(&pages->free, whole_bytes, whole_bytes);
    for (uintptr_t page = span.start; page < span.end; page += LUGE_CLASS_PAGE_BYTES) {
        *luge_class_of(pages, page) = (uint16_t)cell_words;
    }
    return span;
}

void luge_class_pages_return_empty(luge_class_pages *pages, luge_span span)
{
    luge_free_list_reset(&pages->free);
    while (span.start < span.end) {
        uintptr_t first_mark = luge_bitmap_find(luge_heap_bitmap(), span, true);
        luge_span empty = {span.start, luge_align_down(first_mark, LUGE_CLASS_PAGE_BYTES)};
        luge_free_list_append(&pages->free, empty);
        span.start = empty.end + LUGE_CLASS_PAGE_BYTES;
    }
}
