/* The `prefetch` marker (Cher, Hosking and Vijaykumar 2004): an object passes from the stack
 * through a short FIFO. It is prefetched on entering, and is in the cache when it leaves.
 *
 * A prefetch on pushing would not do: a stack gives its newest entry back too soon, and its oldest
 * too late. As in the paper, an object is marked when it is pushed. With `marks=header` that
 * touches the object before the prefetch does, which is the miss that edge order removes: the
 * second marker here is `edge` for header marks, in its plain form. */
#include "runtime/collectors/markers/fifo.h"
#include "runtime/collectors/markers/marking.h"

/* The object whose turn it is, or NULL when the stack and the queue are empty. */
static inline luge_object *next_object(luge_worklist *stack, luge_fifo *queue)
{
    while (stack->count > 0) {
        luge_object *entering = luge_worklist_pop(stack);
        __builtin_prefetch(entering);
        uintptr_t leaving = luge_fifo_pass(queue, (uintptr_t)entering);
        if (leaving != 0) {
            return (luge_object *)leaving;
        }
    }
    return (luge_object *)luge_fifo_take(queue);
}

/* ---- Node order: test, then push ---- */

bool luge_mark_prefetch(luge_marking *marking, const luge_roots *roots)
{
    luge_fifo queue = {0};
    bool fits = luge_marking_push_roots_below(marking, roots, marking->span.end);
    for (luge_object *object; fits && (object = next_object(&marking->stack, &queue)) != NULL;) {
        luge_slots children = luge_marking_open(marking, object);
        fits = luge_marking_push_below(marking, children, marking->span.end);
    }
    return fits;
}

/* ---- Edge order: push, then test ---- */

static inline bool push_untested(luge_marking *marking, luge_slots slots)
{
    for (size_t index = 0; index < slots.count; index++) {
        if (luge_span_has(marking->span, (uintptr_t)slots.first[index]) &&
            !luge_worklist_try_push(&marking->stack, slots.first[index])) {
            return false;
        }
    }
    return true;
}

bool luge_mark_edge_in_headers(luge_marking *marking, const luge_roots *roots)
{
    luge_fifo queue = {0};
    bool fits = true;
    for (size_t index = 0; fits && index < roots->slots.count; index++) {
        fits = push_untested(marking, luge_marking_root(roots, index));
    }
    for (luge_object *object; fits && (object = next_object(&marking->stack, &queue)) != NULL;) {
        if (luge_marking_claim(marking, object)) {
            fits = push_untested(marking, luge_marking_open(marking, object));
        }
    }
    return fits;
}
