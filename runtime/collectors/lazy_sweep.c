/* The `lazy-sweep` collector (Hughes 1982): the pause only marks, and the allocator sweeps, a
 * little at a time, just before it reuses the memory.
 *
 * Hughes's cells had one size. As in Boehm and Weiser's collector, the heap is divided into pages,
 * each with cells of one size class, and a large object takes whole pages. A page without a mark is
 * returned at once, for any class to use. The others queue up by class, and the marks stay in the
 * bitmap until the next collection. A page that is still unswept by then needs no sweep: what was
 * dead in it is simply not marked again.
 *
 * A buffer would mix sizes, so threads get none, and every allocation is a call. */
#include "runtime/collectors/capacity.h"
#include "runtime/collectors/free_list.h"
#include "runtime/collectors/mark.h"
#include "runtime/collectors/sweep.h"
#include "runtime/pages.h"
#include "runtime/process.h"

enum {
    PAGE_BYTES = 16 * 1024,
    LARGEST_CELL_WORDS = PAGE_BYTES / 2 / LUGE_WORD_BYTES,
    /* Sizes are rounded up to this many significant bits, which wastes less than an eighth. */
    CLASS_BITS = 4,
};

typedef struct size_class {
    luge_worklist free_cells; /* of the page that was swept last, the lowest on top */
    luge_worklist unswept;    /* pages, the lowest on top */
} size_class;

static struct {
    size_class classes[LARGEST_CELL_WORDS + 1]; /* by the size of their cells in words */
    uint16_t *cell_words;                       /* by page; 0 in a large object */
    luge_free_list free_pages;
    luge_span marked; /* what the last collection left marks in */
    size_t used_bytes;
    size_t capacity_bytes;
} heap;

static size_t table_bytes(void)
{
    return (luge_heap_space.max_bytes / PAGE_BYTES + 1) * sizeof *heap.cell_words;
}

static uint16_t *cell_words_of(uintptr_t page)
{
    return &heap.cell_words[(page - luge_heap_space.bottom) / PAGE_BYTES];
}

static void start(void)
{
    heap.cell_words = luge_pages_map(table_bytes());
    if (heap.cell_words == NULL) {
        luge_panic("out of memory: no room for the table of pages");
    }
    luge_free_list_reset(&heap.free_pages);
    heap.marked = luge_sweep_span();
    heap.used_bytes = 0;
    heap.capacity_bytes = luge_capacity_bytes(0, 0, 0);
}

static void stop(void)
{
    for (size_t words = 0; words <= LARGEST_CELL_WORDS; words++) {
        luge_worklist_free(&heap.classes[words].free_cells);
        luge_worklist_free(&heap.classes[words].unswept);
    }
    luge_pages_unmap(heap.cell_words, table_bytes());
    luge_mark_free();
}

/* ---- Allocation, which sweeps ---- */

static size_t round_to_class(size_t size_words)
{
    int spare_bits = 64 - __builtin_clzll(size_words) - CLASS_BITS;
    return spare_bits <= 0 ? size_words : luge_align_up(size_words, (size_t)1 << spare_bits);
}

/* Frees each unmarked cell. A new page has no marks, so this is also what divides it. */
static void sweep_page(uintptr_t page, size_t cell_words)
{
    size_t cell_bytes = cell_words * LUGE_WORD_BYTES;
    uintptr_t cell = page + PAGE_BYTES / cell_bytes * cell_bytes;
    luge_space_fill((luge_span){cell, page + PAGE_BYTES});
    while (cell > page) {
        cell -= cell_bytes;
        if (!luge_bitmap_test(luge_heap_bitmap(), cell)) {
            luge_sweep_free((luge_span){cell, cell + cell_bytes});
            luge_worklist_push(&heap.classes[cell_words].free_cells, (void *)cell);
        }
    }
}

static luge_span take_pages(size_t size_bytes, size_t cell_words)
{
    size_t whole_bytes = luge_align_up(size_bytes, PAGE_BYTES);
    luge_span pages = luge_free_list_take(&heap.free_pages, whole_bytes, whole_bytes);
    for (uintptr_t page = pages.start; page < pages.end; page += PAGE_BYTES) {
        *cell_words_of(page) = (uint16_t)cell_words;
    }
    return pages;
}

static luge_span take_cell(size_t cell_words)
{
    size_class *class = &heap.classes[cell_words];
    while (class->free_cells.count == 0) {
        uintptr_t page = class->unswept.count > 0
                             ? (uintptr_t)class->unswept.items[--class->unswept.count]
                             : take_pages(PAGE_BYTES, cell_words).start;
        if (page == 0) {
            return (luge_span){0};
        }
        sweep_page(page, cell_words);
    }
    uintptr_t cell = (uintptr_t)class->free_cells.items[--class->free_cells.count];
    return (luge_span){cell, cell + cell_words * LUGE_WORD_BYTES};
}

static luge_span take(size_t size_bytes, size_t wanted_bytes)
{
    (void)wanted_bytes;
    if (size_bytes > heap.capacity_bytes - heap.used_bytes) {
        return (luge_span){0};
    }
    size_t size_words = size_bytes / LUGE_WORD_BYTES;
    luge_span room = size_words <= LARGEST_CELL_WORDS ? take_cell(round_to_class(size_words))
                                                      : take_pages(size_bytes, 0);
    if (luge_span_bytes(room) == 0) {
        return room;
    }
    heap.used_bytes += size_bytes;
    luge_space_fill((luge_span){room.start + size_bytes, room.end});
    return (luge_span){room.start, room.start + size_bytes};
}

static size_t used_bytes(void)
{
    return heap.used_bytes;
}

/* ---- Collection, which does not ---- */

static bool has_marks(uintptr_t page)
{
    luge_span span = {page, page + PAGE_BYTES};
    return luge_bitmap_find(luge_heap_bitmap(), span, true) < span.end;
}

static void return_empty_pages(luge_span span)
{
    luge_free_list_reset(&heap.free_pages);
    while (span.start < span.end) {
        uintptr_t first_mark = luge_bitmap_find(luge_heap_bitmap(), span, true);
        luge_span empty = {span.start, luge_align_down(first_mark, PAGE_BYTES)};
        luge_free_list_append(&heap.free_pages, empty);
        span.start = empty.end + PAGE_BYTES;
    }
}

static void queue_marked_pages(luge_span span)
{
    for (size_t words = 0; words <= LARGEST_CELL_WORDS; words++) {
        heap.classes[words].free_cells.count = 0;
        heap.classes[words].unswept.count = 0;
    }
    for (uintptr_t page = span.end; page > span.start;) {
        page -= PAGE_BYTES;
        if (*cell_words_of(page) != 0 && has_marks(page)) {
            luge_worklist_push(&heap.classes[*cell_words_of(page)].unswept, (void *)page);
        }
    }
}

static void collect(luge_collection *collection)
{
    collection->full = true;
    luge_mark_clear(heap.marked);
    heap.marked = luge_sweep_span();
    heap.used_bytes = luge_sweep_mark(collection->roots).live_bytes;
    return_empty_pages(heap.marked);
    queue_marked_pages(luge_sweep_span());
    heap.capacity_bytes = luge_sweep_resize(collection, heap.used_bytes);
}

const luge_collector luge_lazy_sweep_collector = {
    .name = "lazy-sweep",
    .summary = "size classes, swept by the allocator",
    .options = LUGE_TAKES_MARKER,
    .keeps_order = true,
    .start = start,
    .stop = stop,
    .take = take,
    .collect = collect,
    .used_bytes = used_bytes,
};
