/* The `finger` marker (Printezis and Detlefs 2000): a finger sweeps the bitmap in address order,
 * and scans each marked object that it meets.
 *
 * A child ahead of the finger is only marked, since the finger will come to it. A child behind it
 * goes on a stack, which is emptied before the finger moves on. So most of the heap is read in
 * address order, and the stack stays short. The paper's marker runs beside the program, and this
 * one with the world stopped. */
#include "runtime/collectors/markers/marking.h"

/* Scans an object, and all that it leads to behind the finger. */
static bool scan(luge_marking *marking, luge_object *object, uintptr_t finger)
{
    while (luge_marking_push_below(marking, luge_marking_open(marking, object), finger)) {
        if (marking->stack.count == 0) {
            return true;
        }
        object = luge_worklist_pop(&marking->stack);
    }
    return false;
}

bool luge_mark_finger(luge_marking *marking, const luge_roots *roots)
{
    /* The finger is its start. Nothing in it has been opened, so each set bit starts an object. */
    luge_span ahead = marking->span;
    bool fits = luge_marking_push_roots_below(marking, roots, ahead.start);
    while (fits && (ahead.start = luge_bitmap_find(luge_heap_bitmap(), ahead, true)) < ahead.end) {
        luge_object *object = (luge_object *)ahead.start;
        ahead.start += luge_object_bytes(object);
        fits = scan(marking, object, ahead.start);
    }
    return fits;
}
