/* Edge-order marking with a prefetch queue (Garner, Blackburn and Frampton 2007): references are
 * pushed untested, and an object's mark is tested when it is taken up.
 *
 * It departs from the paper in one way. Only an object far from the last one waits in the queue. A
 * near one is in the cache already, and taking it at once keeps the walk in address order. */
#include "runtime/collectors/mark.h"

#include "runtime/bitmap.h"
#include "runtime/collectors/steal.h"
#include "runtime/object.h"
#include "runtime/pages.h"
#include "runtime/workers.h"

#include <stdlib.h>
#include <string.h>

enum {
    QUEUE_LENGTH = 16,
    NEAR_BYTES = 256,
    /* A stack entry with this bit is the address of SLICE_SLOTS slots of a large object. */
    SLICE_TAG = 1,
    SLICE_SLOTS = 128,
    /* Entries taken between two looks at the stack's room and at the other markers. */
    STEP_ENTRIES = 128,
    STEP_ROOM = STEP_ENTRIES * SLICE_SLOTS + QUEUE_LENGTH,
    /* Waking the workers costs about as much as this many steps. */
    STEPS_ALONE = 200,
};

typedef struct marker {
    _Alignas(LUGE_CACHE_LINE_BYTES) luge_span span;
    luge_worklist stack;
    luge_worklist weaks;           /* the weak references that it marked */
    uintptr_t queue[QUEUE_LENGTH]; /* 0 where empty */
    size_t queue_position;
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
    size_t owner = luge_chunk_index(start);
    for (size_t chunk = owner + 1; luge_chunk_start(chunk) < end; chunk++) {
        at->chunks[chunk].spill_end = end;
        at->chunks[chunk].spill_owner = (uint32_t)owner;
    }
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
        if (offset < luge_span_bytes(at->span)) {
            *at->top++ = slots[index];
            highest = luge_max(highest, offset);
        }
    }
    return at->span.start + highest;
}

/* Leaves the whole slices of a large object to be scanned later, perhaps by other markers, and
 * returns how many slots they cover. */
static size_t push_slices(marker *self, cursor *at, luge_object **slots, size_t count)
{
    size_t slice_count = count / SLICE_SLOTS;
    self->stack.count = (size_t)(at->top - self->stack.items);
    luge_worklist_reserve(&self->stack, slice_count + STEP_ROOM);
    at->top = self->stack.items + self->stack.count;
    for (size_t slice = 0; slice < slice_count; slice++) {
        *at->top++ = (char *)&slots[slice * SLICE_SLOTS] + SLICE_TAG;
    }
    return slice_count * SLICE_SLOTS;
}

/* Any object: an array, a weak reference, or a record that crosses into another block. */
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
        luge_worklist_push(&self->weaks, object);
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
    size_t size_words = luge_header_words(header);
    /* A size of 0, which says that the header has no shape, wraps around. */
    if (__builtin_expect(size_words - 1 >= LUGE_BLOCK_WORDS - bit, 0)) {
        visit_any(self, at, object);
        return;
    }
    uint64_t mask = ~UINT64_C(0) >> (LUGE_BLOCK_WORDS - size_words) << bit;
    if (claim(word, old, mask, at->shared)) {
        luge_object **slots = luge_object_slot(object, 1);
        note_reach(at, address, push_slots(at, slots, luge_header_references(header)));
    }
}

/* ---- One marker ---- */

/* Puts `address`, which may be 0, at the back of the queue, and returns what was at the front. */
static inline uintptr_t pass_through_queue(marker *self, uintptr_t address)
{
    uintptr_t *entry = &self->queue[self->queue_position++ % QUEUE_LENGTH];
    uintptr_t oldest = *entry;
    *entry = address;
    return oldest;
}

/* The oldest object in the queue, or 0 if it is empty. */
static inline uintptr_t take_from_queue(marker *self)
{
    uintptr_t address = 0;
    for (size_t tried = 0; tried < QUEUE_LENGTH && address == 0; tried++) {
        address = pass_through_queue(self, 0);
    }
    return address;
}

/* The next object to visit, or 0 if this entry gave none. */
static inline uintptr_t pop(marker *self, cursor *at, uintptr_t last)
{
    uintptr_t entry = (uintptr_t)*--at->top;
    if (__builtin_expect((entry & SLICE_TAG) != 0, 0)) {
        push_slots(at, (luge_object **)(entry - SLICE_TAG), SLICE_SLOTS);
        return 0;
    }
    if (entry - last + NEAR_BYTES < 2 * (uintptr_t)NEAR_BYTES) {
        return entry;
    }
    __builtin_prefetch((void *)entry);
    __builtin_prefetch((luge_object **)entry + 2);
    __builtin_prefetch(luge_bitmap_word(at->bitmap, entry), 1);
    return pass_through_queue(self, entry);
}

/* Marks a little. Returns false when the stack and the queue are empty. */
static inline bool step(marker *self, bool shared)
{
    luge_worklist_reserve(&self->stack, STEP_ROOM);
    cursor at = {self->span, luge_heap_bitmap(), luge_heap_space.chunks,
                 self->stack.items + self->stack.count, shared};
    uintptr_t last = 0;
    size_t entries = STEP_ENTRIES;
    for (; entries > 0; entries--) {
        bool is_dry = at.top == self->stack.items;
        uintptr_t address = is_dry ? take_from_queue(self) : pop(self, &at, last);
        if (address != 0) {
            visit(self, &at, address);
            last = address;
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
    luge_worklist_free(&self->weaks);
}

/* Finishes the first marker's work with all workers, unless there is no memory for them. */
static void mark_together(size_t size)
{
    crew all = {{allocate_lines(size, sizeof(luge_offer)), size, 1},
                allocate_lines(size, sizeof(marker))};
    if (all.team.offers != NULL && all.markers != NULL) {
        for (size_t worker = 1; worker < size; worker++) {
            all.markers[worker].span = first_marker.span;
        }
        luge_workers_run(mark_as_worker, &all);
        for (size_t worker = 1; worker < size; worker++) {
            luge_worklist_move(&first_marker.weaks, &all.markers[worker].weaks);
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
        if (luge_span_has(self->span, (uintptr_t)object)) {
            luge_worklist_push(&self->stack, object);
        }
    }
}

static void clear_dead_targets(marker *self)
{
    for (size_t index = 0; index < self->weaks.count; index++) {
        luge_object **slot = luge_object_slot(self->weaks.items[index], 1);
        uintptr_t target = (uintptr_t)*slot;
        if (luge_span_has(self->span, target) && !luge_bitmap_test(luge_heap_bitmap(), target)) {
            *slot = NULL;
        }
    }
    self->weaks.count = 0;
}

void luge_mark(luge_span span, const luge_roots *roots)
{
    first_marker.span = span;
    push_roots(&first_marker, roots);
    for (size_t steps = 1; step_alone(&first_marker); steps++) {
        /* A lone chain, such as a list, cannot be shared out. */
        if (steps % STEPS_ALONE == 0 && first_marker.stack.count > 1 && luge_workers_count() > 1) {
            mark_together(luge_workers_count());
        }
    }
    clear_dead_targets(&first_marker);
}

void luge_mark_clear(luge_span span)
{
    luge_bitmap bitmap = luge_heap_bitmap();
    for (size_t index = luge_chunk_index(span.start); index <= luge_chunk_index(span.end);
         index++) {
        luge_chunk *chunk = &luge_heap_space.chunks[index];
        if (chunk->live_bytes != 0) {
            memset(luge_bitmap_word(bitmap, luge_chunk_start(index)), 0,
                   LUGE_CHUNK_BLOCKS * sizeof(uint64_t));
        }
        *chunk = (luge_chunk){0};
    }
}

void luge_mark_free(void)
{
    free_marker(&first_marker);
}
