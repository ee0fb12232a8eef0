/* The `reversal` marker (Deutsch; Schorr and Waite 1967): depth-first search that keeps its path in
 * the heap, and so needs no memory. It takes over when another marker's stack cannot grow.
 *
 * On the way down, the slot that leads to a child is turned round to hold the object's parent. On
 * the way up it is turned back. The heap is unusable meanwhile, so no other thread may look.
 *
 * The paper's cells had two links, and one bit to say which was reversed. Here an object on the
 * path has that slot's index in place of its header's shape, which the type table gives back. */
#include "runtime/collectors/markers/marking.h"

/* A header has room for an index modulo this. In a longer array, the tag picks the slot. */
#define INDEX_MODULUS (UINT64_C(1) << (64 - LUGE_HEADER_SIZE_SHIFT))
enum { REVERSED_TAG = 1 };

typedef struct walk {
    luge_object *parent; /* NULL at the top */
    luge_object *current;
    luge_slots slots; /* of `current` */
    size_t index;     /* the slot to look at next */
} walk;

static void descend(luge_marking *marking, walk *at)
{
    luge_object *object = at->current;
    luge_object *child = at->slots.first[at->index];
    at->slots.first[at->index] = (luge_object *)((uintptr_t)at->parent | REVERSED_TAG);
    object->header = luge_header_lend(object->header, (uint32_t)at->index);
    *at = (walk){object, child, luge_marking_open(marking, child), 0};
}

static void ascend(walk *at)
{
    luge_object *object = at->parent;
    size_t index = luge_header_lent(object->header);
    object->header = luge_header_restore(object->header);
    luge_shape shape = luge_shape_of(object);
    luge_slots slots = {luge_object_slot(object, shape.first_reference), shape.reference_count};
    while (((uintptr_t)slots.first[index] & REVERSED_TAG) == 0) {
        index += INDEX_MODULUS;
    }
    luge_object *parent = (luge_object *)((uintptr_t)slots.first[index] - REVERSED_TAG);
    slots.first[index] = at->current;
    *at = (walk){parent, object, slots, index + 1};
}

static void mark_from(luge_marking *marking, luge_object *top)
{
    walk at = {NULL, top, luge_marking_open(marking, top), 0};
    while (at.index < at.slots.count || at.parent != NULL) {
        if (at.index == at.slots.count) {
            ascend(&at);
        } else if (luge_marking_claim(marking, at.slots.first[at.index])) {
            descend(marking, &at);
        } else {
            at.index++;
        }
    }
}

void luge_mark_reversal(luge_marking *marking, const luge_roots *roots)
{
    for (size_t index = 0; index < roots->slots.count; index++) {
        luge_object *object = *luge_marking_root(roots, index).first;
        if (luge_marking_claim(marking, object)) {
            mark_from(marking, object);
        }
    }
}
