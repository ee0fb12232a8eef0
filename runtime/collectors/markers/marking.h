/* What the markers have in common: where marks are kept, and what is noted of a live object.
 *
 * An object is marked in two steps. To claim it sets one bit, and with a bitmap does not touch the
 * object. To open it reads its shape, completes the mark and yields its references. */
#ifndef LUGE_RUNTIME_COLLECTORS_MARKERS_MARKING_H
#define LUGE_RUNTIME_COLLECTORS_MARKERS_MARKING_H

#include "runtime/bitmap.h"
#include "runtime/collectors/markers/weaks.h"
#include "runtime/object.h"
#include "runtime/roots.h"

/* One call of luge_mark. */
typedef struct luge_marking {
    luge_span span;
    bool in_headers;     /* `marks=header` */
    luge_worklist stack; /* empty to begin with */
    luge_weaks weaks;
} luge_marking;

/* The strong references of an object. */
typedef struct luge_slots {
    luge_object **first;
    size_t count;
} luge_slots;

/* Each marker marks all in the span that the roots reach. If its stack cannot grow it returns
 * false, and leaves some of that unmarked. */
bool luge_mark_stack(luge_marking *marking, const luge_roots *roots);
bool luge_mark_finger(luge_marking *marking, const luge_roots *roots);
bool luge_mark_prefetch(luge_marking *marking, const luge_roots *roots);
bool luge_mark_edge(luge_marking *marking, const luge_roots *roots);
bool luge_mark_edge_in_headers(luge_marking *marking, const luge_roots *roots);

/* The marker that has no stack, and cannot fail. */
void luge_mark_reversal(luge_marking *marking, const luge_roots *roots);

/* Frees the memory that luge_mark_edge keeps between collections. */
void luge_mark_edge_free(void);

/* Whether an object of the span is marked. */
static inline bool luge_marking_has(const luge_marking *marking, const luge_object *object)
{
    return marking->in_headers ? (object->header & LUGE_HEADER_MARK) != 0
                               : luge_bitmap_test(luge_heap_bitmap(), (uintptr_t)object);
}

/* Marks what a reference points to, if it is in the span and unmarked. Returns whether it was. */
static inline bool luge_marking_claim(const luge_marking *marking, luge_object *object)
{
    if (!luge_span_has(marking->span, (uintptr_t)object) || luge_marking_has(marking, object)) {
        return false;
    }
    if (marking->in_headers) {
        object->header |= LUGE_HEADER_MARK;
    } else {
        luge_bitmap_set(luge_heap_bitmap(), (uintptr_t)object);
    }
    return true;
}

/* Tells the chunks that a live object enters from below where it ends, and where it starts. */
static inline void luge_marking_note_spill(luge_chunk *chunks, uintptr_t start, uintptr_t end)
{
    size_t owner = luge_chunk_index(start);
    for (size_t chunk = owner + 1; luge_chunk_start(chunk) < end; chunk++) {
        chunks[chunk].spill_end = end;
        chunks[chunk].spill_owner = (uint32_t)owner;
    }
}

/* Completes the mark of a claimed object, and returns its references. Its chunk is taken to reach
 * the whole span, which costs compaction only a short cut. */
static inline luge_slots luge_marking_open(luge_marking *marking, luge_object *object)
{
    luge_shape shape = luge_shape_of(object);
    if (!marking->in_headers) {
        uintptr_t start = (uintptr_t)object;
        uintptr_t end = start + shape.size_words * LUGE_WORD_BYTES;
        luge_bitmap_fill(luge_heap_bitmap(), (luge_span){start, end}, true, false);
        luge_marking_note_spill(luge_heap_space.chunks, start, end);
        atomic_store_explicit(&luge_heap_space.chunks[luge_chunk_index(start)].reach,
                              (uint32_t)luge_chunk_index(marking->span.end), memory_order_relaxed);
    }
    if (shape.is_weak) {
        luge_weaks_add(&marking->weaks, object);
    }
    return (luge_slots){luge_object_slot(object, shape.first_reference), shape.reference_count};
}

/* The root at `index`, as if it were an object's one reference. */
static inline luge_slots luge_marking_root(const luge_roots *roots, size_t index)
{
    return (luge_slots){roots->slots.items[index], 1};
}

/* Claims what the slots refer to, and pushes those of the claimed objects that lie below `bound`.
 * Returns false if the stack cannot grow. */
static inline bool luge_marking_push_below(luge_marking *marking, luge_slots slots, uintptr_t bound)
{
    for (size_t index = 0; index < slots.count; index++) {
        luge_object *object = slots.first[index];
        if (luge_marking_claim(marking, object) && (uintptr_t)object < bound &&
            !luge_worklist_try_push(&marking->stack, object)) {
            return false;
        }
    }
    return true;
}

/* The same for the roots. */
static inline bool luge_marking_push_roots_below(luge_marking *marking, const luge_roots *roots,
                                                 uintptr_t bound)
{
    bool fits = true;
    for (size_t index = 0; fits && index < roots->slots.count; index++) {
        fits = luge_marking_push_below(marking, luge_marking_root(roots, index), bound);
    }
    return fits;
}

#endif
