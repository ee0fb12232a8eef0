/* The `edge` marker (Garner, Blackburn and Frampton 2007), with a prefetch queue: references are
 * pushed untested, and an object's mark is tested when it is taken up.
 *
 * On an irregular heap, wrongly predicted branches cost as much as cache misses. So records and
 * arrays take one path, and a reference is pushed without a branch.
 *
 * It starts on the calling thread, and calls in the workers only once it has proved long. */
#include "runtime/bitmap.h"
#include "runtime/collectors/markers/fifo.h"
#include "runtime/collectors/markers/marking.h"
#include "runtime/collectors/steal.h"
#include "runtime/object.h"
#include "runtime/pages.h"
#include "runtime/workers.h"

#include <stdlib.h>
#include <string.h>

enum {
    /* Most objects end within this many bytes, so two prefetches cover them. */
    PREFETCH_BYTES = 48,
    /* A stack entry with this bit is the address of SLICE_SLOTS slots of a large object. */
    SLICE_TAG = 1,
    SLICE_SLOTS = 128,
    /* Entries taken between two looks at the stack's room and at the other markers. */
    STEP_ENTRIES = 128,
    STEP_ROOM = STEP_ENTRIES * SLICE_SLOTS + LUGE_FIFO_LENGTH,
    /* A shorter collection gains less from the workers than it loses to their caches. */
    STEPS_ALONE = 1000,
};

typedef struct marker {
    _Alignas(LUGE_CACHE_LINE_BYTES) luge_span span;
    luge_worklist stack;
    luge_weaks weaks; /* the weak references that it marked */
    luge_fifo queue;
    bool lost_work; /* its stack could not grow */
} marker;

/* What a step keeps in registers. */
typedef struct cursor {
    luge_span span;
    luge_bitmap bitmap;
    luge_chunk *chunks;
    void **top;  /* of the stack */
    bool shared; /* other markers write the bitmap too */
} cursor;

typedef struct crew {
    luge_team team;
    marker *markers; /* by worker */
} crew;

/* The collecting thread's marker, whose lists keep their memory between collections. */
static marker first_marker;

/* ---- One object ---- */

/* Sets `mask` in a word of the bitmap, unless its lowest bit is set already. */
static inline bool claim(uint64_t *word, uint64_t old, uint64_t mask, bool shared)
{
    if (!shared) {
        *word = old | mask;
        return true;
    }
    while (!__atomic_compare_exchange_n(word, &old, old | mask, true, __ATOMIC_RELAXED,
                                        __ATOMIC_RELAXED)) {
        if ((old & mask) != 0) {
            return false;
        }
    }
    return true;
}

/* Marks an object that may go on beyond its first block. Only the marker that claims the first
 * block sets the others, of which only the last can hold another object. */
static inline bool claim_blocks(const cursor *at, uintptr_t start, uintptr_t end)
{
    uint64_t *first = luge_bitmap_word(at->bitmap, start);
    uint64_t *last = luge_bitmap_word(at->bitmap, end);
    uint64_t from_start = ~(luge_bit(start) - 1);
    uint64_t below_end = luge_bit(end) - 1;
    uint64_t old = __atomic_load_n(first, __ATOMIC_RELAXED);
    uint64_t mask = first == last ? from_start & below_end : from_start;
    if ((old & mask) != 0 || !claim(first, old, mask, at->shared)) {
        return false;
    }
    if (first != last) {
        for (uint64_t *word = first + 1; word < last; word++) {
            *word = ~UINT64_C(0);
        }
        claim(last, __atomic_load_n(last, __ATOMIC_RELAXED), below_end, at->shared);
    }
    luge_marking_note_spill(at->chunks, start, end);
    return true;
}

/* Notes that `object` refers to nothing of the span above the address `highest`. */
static inline void note_reach(const cursor *at, uintptr_t object, uintptr_t highest)
{
    _Atomic uint32_t *reach = &at->chunks[(object - at->bitmap.base) / LUGE_CHUNK_BYTES].reach;
    uint32_t wanted = (uint32_t)((highest - at->bitmap.base) / LUGE_CHUNK_BYTES);
    uint32_t known = atomic_load_explicit(reach, memory_order_relaxed);
    while (__builtin_expect(known < wanted, 0) &&
           !atomic_compare_exchange_weak(reach, &known, wanted)) {
    }
}

/* Pushes the references into the span, and returns the highest, or the span's start. */
static inline uintptr_t push_slots(cursor *at, luge_object *const *slots, size_t count)
{
    uintptr_t highest = 0;
    for (size_t index = 0; index < count; index++) {
        uintptr_t offset = (uintptr_t)slots[index] - at->span.start;
        size_t is_inside = offset < luge_span_bytes(at->span) ? 1 : 0;
        *at->top = slots[index];
        at->top += is_inside;
        highest = luge_max(highest, offset * is_inside);
    }
    return at->span.start + highest;
}

/* Leaves the whole slices of a large object to be scanned later, perhaps by other markers, and
 * returns how many slots they cover. */
static size_t push_slices(marker *self, cursor *at, luge_object **slots, size_t count)
{
    size_t slice_count = count / SLICE_SLOTS;
    self->stack.count = (size_t)(at->top - self->stack.items);
    if (!luge_worklist_try_reserve(&self->stack, slice_count + STEP_ROOM)) {
        self->lost_work = true;
        return count;
    }
    at->top = self->stack.items + self->stack.count;
    for (size_t slice = 0; slice < slice_count; slice++) {
        *at->top++ = (char *)&slots[slice * SLICE_SLOTS] + SLICE_TAG;
    }
    return slice_count * SLICE_SLOTS;
}

/* Any object: one that crosses into another block, or whose header has no shape. */
static inline void visit_any(marker *self, cursor *at, luge_object *object)
{
    uintptr_t address = (uintptr_t)object;
    luge_shape shape = luge_shape_of(object);
    if (!claim_blocks(at, address, address + shape.size_words * LUGE_WORD_BYTES)) {
        return;
    }
    luge_object **slots = luge_object_slot(object, shape.first_reference);
    size_t sliced = 0;
    if (shape.reference_count > SLICE_SLOTS) {
        sliced = push_slices(self, at, slots, shape.reference_count);
    }
    if (shape.is_weak) {
        luge_weaks_add(&self->weaks, object);
    }
    uintptr_t highest = push_slots(at, slots + sliced, shape.reference_count - sliced);
    note_reach(at, address, sliced > 0 || shape.is_weak ? at->span.end : highest);
}

static inline void visit(marker *self, cursor *at, uintptr_t address)
{
    uint64_t *word = luge_bitmap_word(at->bitmap, address);
    uint64_t old = __atomic_load_n(word, __ATOMIC_RELAXED);
    unsigned bit = luge_bit_index(address);
    if ((old >> bit & 1) != 0) {
        return;
    }
    luge_object *object = (luge_object *)address;
    uint64_t header = object->header;
    /* Word 1 is an array's length. Reading it of every object saves a branch that is often wrong.
     */
    luge_shape shape = luge_shape_from(header, (size_t)luge_array_length(object));
    /* A size of 0, which says that the header has no shape, wraps around. */
    if (__builtin_expect(shape.size_words - 1 >= LUGE_BLOCK_WORDS - bit, 0)) {
        visit_any(self, at, object);
        return;
    }
    uint64_t mask = ~UINT64_C(0) >> (LUGE_BLOCK_WORDS - shape.size_words) << bit;
    if (claim(word, old, mask, at->shared)) {
        luge_object **slots = luge_object_slot(object, shape.first_reference);
        note_reach(at, address, push_slots(at, slots, shape.reference_count));
    }
}

/* ---- One marker ---- */

/* The next object to visit, or 0 if this entry gave none. */
static inline uintptr_t pop(marker *self, cursor *at)
{
    uintptr_t entry = (uintptr_t)*--at->top;
    if (__builtin_expect((entry & SLICE_TAG) != 0, 0)) {
        push_slots(at, (luge_object **)(entry - SLICE_TAG), SLICE_SLOTS);
        return 0;
    }
    __builtin_prefetch((char *)entry);
    __builtin_prefetch((char *)entry + PREFETCH_BYTES);
    __builtin_prefetch(luge_bitmap_word(at->bitmap, entry), 1);
    return luge_fifo_pass(&self->queue, entry);
}

/* Drops all work in hand, which lets the other markers come to an end too. */
static bool give_up(marker *self)
{
    self->lost_work = true;
    self->stack.count = 0;
    self->queue = (luge_fifo){0};
    return false;
}

/* Marks a little. Returns false when the stack and the queue are empty. */
static inline bool step(marker *self, bool shared)
{
    if (!luge_worklist_try_reserve(&self->stack, STEP_ROOM)) {
        return give_up(self);
    }
    cursor at = {self->span, luge_heap_bitmap(), luge_heap_space.chunks,
                 self->stack.items + self->stack.count, shared};
    size_t entries = STEP_ENTRIES;
    for (; entries > 0; entries--) {
        bool is_dry = at.top == self->stack.items;
        uintptr_t address = is_dry ? luge_fifo_take(&self->queue) : pop(self, &at);
        if (address != 0) {
            visit(self, &at, address);
        } else if (is_dry) {
            break;
        }
    }
    self->stack.count = (size_t)(at.top - self->stack.items);
    return entries == 0;
}

LUGE_HOT_LOOP static bool step_alone(marker *self)
{
    return step(self, false);
}

LUGE_HOT_LOOP static bool step_shared(marker *self)
{
    return step(self, true);
}

/* ---- All markers ---- */

static void mark_as_worker(void *context, size_t worker)
{
    crew *all = context;
    marker *self = worker == 0 ? &first_marker : &all->markers[worker];
    if (worker != 0 && !luge_team_join(&all->team, worker, &self->stack)) {
        return;
    }
    do {
        do {
            luge_team_offer(&all->team, worker, &self->stack);
        } while (step_shared(self));
    } while (luge_team_refill(&all->team, worker, &self->stack));
}

static void *allocate_lines(size_t count, size_t item_bytes)
{
    void *items = aligned_alloc(LUGE_CACHE_LINE_BYTES, count * item_bytes);
    return items == NULL ? NULL : memset(items, 0, count * item_bytes);
}

static void free_marker(marker *self)
{
    luge_worklist_free(&self->stack);
    luge_worklist_free(&self->weaks.listed);
}

/* Returns false if there is no memory for the other markers' stacks. */
static bool equip(crew *all)
{
    bool is_ready = true;
    for (size_t worker = 1; is_ready && worker < all->team.size; worker++) {
        all->markers[worker].span = first_marker.span;
        is_ready = luge_worklist_try_reserve(&all->markers[worker].stack, STEP_ROOM);
    }
    return is_ready;
}

/* Finishes the first marker's work with all workers, unless there is no memory for them. */
static void mark_together(size_t size)
{
    crew all = {{allocate_lines(size, sizeof(luge_offer)), size, 1},
                allocate_lines(size, sizeof(marker))};
    if (all.team.offers != NULL && all.markers != NULL) {
        if (equip(&all)) {
            luge_workers_run(mark_as_worker, &all);
        }
        for (size_t worker = 1; worker < size; worker++) {
            first_marker.lost_work |= all.markers[worker].lost_work;
            luge_weaks_move(&first_marker.weaks, &all.markers[worker].weaks);
            free_marker(&all.markers[worker]);
        }
    }
    free(all.team.offers);
    free(all.markers);
}

static void push_roots(marker *self, const luge_roots *roots)
{
    for (size_t index = 0; index < roots->slots.count; index++) {
        luge_object *object = *(luge_object **)roots->slots.items[index];
        if (luge_span_has(self->span, (uintptr_t)object) &&
            !luge_worklist_try_push(&self->stack, object)) {
            give_up(self);
            return;
        }
    }
}

bool luge_mark_edge(luge_marking *marking, const luge_roots *roots)
{
    first_marker.span = marking->span;
    first_marker.lost_work = false;
    push_roots(&first_marker, roots);
    for (size_t steps = 1; step_alone(&first_marker); steps++) {
        /* A lone chain, such as a list, cannot be shared out. */
        if (steps % STEPS_ALONE == 0 && first_marker.stack.count > 1 && luge_workers_count() > 1) {
            mark_together(luge_workers_count());
        }
    }
    luge_weaks_move(&marking->weaks, &first_marker.weaks);
    return !first_marker.lost_work;
}

void luge_mark_edge_free(void)
{
    free_marker(&first_marker);
}
