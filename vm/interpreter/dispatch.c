/* Direct threading: each handler ends by jumping to the handler of the next step.
 *
 * That jump costs about as much as a simple step does, so common pairs of neighbours get one
 * handler that does both. The second step stays in place with a handler of its own, so it may
 * still be jumped to, and a panic or a collection in it still finds its own site. */
#include "vm/interpreter/dispatch.h"

#include "vm/interpreter/call_steps.h"
#include "vm/interpreter/heap_steps.h"
#include "vm/interpreter/pairs.h"

#define LUGE_STEP(NAME, effect)                                                                    \
    INLINE void do_##NAME(machine *m)                                                              \
    {                                                                                              \
        effect;                                                                                    \
    }
#include "vm/interpreter/steps.def"

typedef struct handlers {
    const void *single[LUGE_STEP_KIND_COUNT];
    const void *pair[LUGE_LEADER_COUNT][LUGE_FOLLOWER_COUNT];
} handlers;

/* A label's address is known only in its function, so without a stack this returns them all. */
/* NOLINTNEXTLINE(readability-function-size): each handler is a label here. */
static const handlers *run(luge_stack *stack)
{
#define PAIR_ADDRESS(FIRST, SECOND) &&FIRST##_THEN_##SECOND,
#define PAIR_ADDRESSES(FIRST) {LUGE_FOLLOWERS(PAIR_ADDRESS, FIRST)},
    static const handlers addresses = {
        .single =
            {
#define LUGE_STEP(NAME, effect) &&ONLY_##NAME,
#include "vm/interpreter/steps.def"
                &&STOP,
            },
        .pair = {LUGE_LEADERS(PAIR_ADDRESSES)},
    };
    if (stack == NULL) {
        return &addresses;
    }
    machine m = {stack->step, stack->frame, stack, &luge_current_mutator};
    const luge_step *second = NULL;
    goto *m.step->handler;

    /* clang-format off */
#define LUGE_STEP(NAME, effect)                                                                    \
    ONLY_##NAME:                                                                                   \
        do_##NAME(&m);                                                                             \
        goto *m.step->handler;
#include "vm/interpreter/steps.def"

#define PAIR_HANDLER(FIRST, SECOND)                                                                \
    FIRST##_THEN_##SECOND:                                                                         \
        second = m.step + 1;                                                                       \
        do_##FIRST(&m);                                                                            \
        if (m.step == second) {                                                                    \
            do_##SECOND(&m);                                                                       \
        }                                                                                          \
        goto *m.step->handler;
#define PAIR_HANDLERS(FIRST) LUGE_FOLLOWERS(PAIR_HANDLER, FIRST)
    LUGE_LEADERS(PAIR_HANDLERS)
    /* clang-format on */

STOP:
    return NULL;
}

void luge_dispatch(luge_stack *stack)
{
    run(stack);
}

static const void *handler_of(luge_step_kind kind, luge_step_kind next)
{
    /* By kind: its place in the list, from 1, or 0 if it is not there. */
#define LEADER_PLACE(NAME) [LUGE_STEP_##NAME] = LUGE_LEADER_##NAME + 1,
#define FOLLOWER_PLACE(FIRST, NAME) [LUGE_STEP_##NAME] = LUGE_FOLLOWER_##NAME + 1,
    static const uint8_t leaders[LUGE_STEP_KIND_COUNT] = {LUGE_LEADERS(LEADER_PLACE)};
    static const uint8_t followers[LUGE_STEP_KIND_COUNT] = {LUGE_FOLLOWERS(FOLLOWER_PLACE, )};

    const handlers *addresses = run(NULL);
    if (leaders[kind] != 0 && followers[next] != 0) {
        return addresses->pair[leaders[kind] - 1][followers[next] - 1];
    }
    return addresses->single[kind];
}

void luge_choose_handlers(luge_image *image)
{
    luge_step_kind next = LUGE_STEP_STOP;
    for (size_t index = image->steps.count; index-- > 0;) {
        luge_step_kind kind = image->sites.items[index].kind;
        image->steps.items[index].handler = handler_of(kind, next);
        next = kind;
    }
}
