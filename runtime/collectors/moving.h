/* Small parts of the collectors that visit and move objects one at a time. */
#ifndef LUGE_RUNTIME_COLLECTORS_MOVING_H
#define LUGE_RUNTIME_COLLECTORS_MOVING_H

#include "runtime/bitmap.h"
#include "runtime/heap.h"
#include "runtime/object.h"
#include "runtime/options.h"
#include "runtime/pages.h"
#include "runtime/roots.h"

#include <string.h>

/* A walk over the marked objects of a span, in address order. */
typedef struct luge_walk {
    luge_span rest;
    luge_object *object;
} luge_walk;

/* Steps to the next marked object, or returns false. It reads only the bitmap, so the visitor must
 * learn the object's size, from wherever its header is, and call luge_walk_pass. */
static inline bool luge_walk_next(luge_walk *walk)
{
    if (walk->rest.start < walk->rest.end &&
        !luge_bitmap_test(luge_heap_bitmap(), walk->rest.start)) {
        walk->rest.start = luge_bitmap_find(luge_heap_bitmap(), walk->rest, true);
    }
    walk->object = (luge_object *)walk->rest.start;
    return walk->rest.start < walk->rest.end;
}

/* Steps over the walk's object, which has this shape, and returns its size. */
static inline size_t luge_walk_pass(luge_walk *walk, luge_shape shape)
{
    size_t size_bytes = shape.size_words * LUGE_WORD_BYTES;
    walk->rest.start += size_bytes;
    return size_bytes;
}

/* Calls `visit` for each slot of an object that must follow its target: a weak one too. */
static inline void luge_visit_slots(const luge_object *object, luge_shape shape,
                                    void (*visit)(luge_object **slot))
{
    for (size_t index = 0; index < luge_shape_slot_count(shape); index++) {
        visit(luge_object_slot(object, shape.first_reference + index));
    }
}

/* Calls `visit` for each exact root. */
static inline void luge_visit_roots(const luge_roots *roots, void (*visit)(luge_object **slot))
{
    for (size_t index = 0; index < roots->slots.count; index++) {
        visit(roots->slots.items[index]);
    }
}

/* Moves an object to the address `to`, which may overlap it or be its own. */
static inline luge_object *luge_move(const luge_object *object, size_t size_bytes, uintptr_t to)
{
    if (to != (uintptr_t)object) {
        memmove((void *)to, object, size_bytes);
    }
    return (luge_object *)to;
}

/* Whether an object's header has given way to an address. */
static inline bool luge_is_forwarded(const luge_object *object)
{
    return (object->header & LUGE_HEADER_TAG) == 0;
}

/* The address that a forwarded object has left behind. */
static inline luge_object *luge_forwarding_address(const luge_object *object)
{
    return (luge_object *)object->header;
}

/* Copies an object to `to`, clear of it, and leaves that address in place of its header. */
static inline void luge_forward(luge_object *object, size_t size_bytes, uintptr_t to)
{
    memcpy((void *)to, object, size_bytes);
    object->header = to;
}

/* For a copying collector, as it starts: unless `max` is given, keeps half of the machine's memory
 * for the copies. */
static inline void luge_keep_copy_reserve(void)
{
    if (luge_running_options.max_bytes == 0) {
        size_t half_bytes = luge_align_down(luge_heap_machine_bytes() / 2, LUGE_WORD_BYTES);
        luge_heap_space.max_bytes = luge_min(luge_heap_space.max_bytes, half_bytes);
    }
}

#endif
