/* Gives registers their slots. Two that are never live together may share one, whatever their
 * types, since each safepoint has its own map. */
#ifndef LUGE_VM_INTERPRETER_SLOTS_H
#define LUGE_VM_INTERPRETER_SLOTS_H

#include "vm/interpreter/simplify.h"
#include "vm/interpreter/step.h"
#include "vm/liveness.h"

typedef struct luge_frame_plan {
    luge_slot *slots; /* by register, but for constants */
    uint32_t slot_count;
    bool *starts_loop; /* by block; every cycle passes through one of these */
} luge_frame_plan;

/* Where a function expects a parameter: its captures come after the others. */
static inline luge_slot luge_parameter_slot(const luge_function *function, luge_register parameter)
{
    if (parameter < function->capture_count) {
        return function->parameter_count - function->capture_count + parameter;
    }
    return parameter - function->capture_count;
}

/* Plans the frame of a function, given its liveness. */
luge_frame_plan luge_plan_frame(luge_arena *arena, const luge_simple_function *simple,
                                luge_liveness *liveness);

#endif
