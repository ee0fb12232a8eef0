/* Linear scan, over instructions numbered from 1 in reverse postorder.
 *
 * In that order a register is never live before its first write. It is live after its last mention
 * only on the way to an edge that goes back, so only the starts of loops need liveness. */
#include "vm/interpreter/slots.h"

#define NO_SLOT UINT32_MAX

typedef struct slot_planner {
    luge_arena *arena;
    const luge_simple_function *simple;
    luge_frame_plan plan;
    uint32_t *ends;           /* by register: the last number at which it needs its slot */
    luge_register *first_end; /* by number: starts a list of the registers that end there */
    luge_register *next_end;  /* by register: links such a list */
    LUGE_ARRAY(luge_slot) free_slots;
} slot_planner;

/* ---- Intervals ---- */

static void extend(slot_planner *planner, luge_register extended, uint32_t number)
{
    if (planner->ends[extended] < number) {
        planner->ends[extended] = number;
    }
}

/* Returns the number of the block's last instruction. */
static uint32_t extend_to_mentions(slot_planner *planner, const luge_block *block, uint32_t number)
{
    for (size_t position = 0; position < block->instructions.count; position++) {
        const luge_instruction *instruction = &block->instructions.items[position];
        number++;
        for (uint32_t index = 0; index < instruction->operand_count; index++) {
            extend(planner, instruction->operands[index], number);
        }
        /* A result that is never read is still written. */
        if (instruction->result != LUGE_NO_REGISTER) {
            extend(planner, instruction->result, number + 1);
        }
    }
    return number;
}

static void extend_round_loop(slot_planner *planner, luge_liveness *liveness, uint32_t head,
                              uint32_t number)
{
    planner->plan.starts_loop[head] = true;
    luge_liveness_seek_start(liveness, head);
    luge_registers live = luge_live_registers(liveness);
    for (size_t index = 0; index < live.count; index++) {
        extend(planner, live.items[index], number);
    }
}

/* Returns the last number. */
static uint32_t find_ends(slot_planner *planner, luge_liveness *liveness)
{
    const luge_function *function = &planner->simple->function;
    bool *is_numbered = LUGE_NEW_MANY(planner->arena, bool, function->blocks.count);
    uint32_t number = 0;
    for (size_t place = 0; place < planner->simple->order.count; place++) {
        uint32_t block = planner->simple->order.items[place];
        is_numbered[block] = true;
        number = extend_to_mentions(planner, &function->blocks.items[block], number);
        const luge_instruction *end = luge_block_end(function, block);
        for (uint32_t index = 0; index < luge_target_count(end); index++) {
            if (is_numbered[end->targets[index]]) {
                extend_round_loop(planner, liveness, end->targets[index], number);
            }
        }
    }
    return number;
}

/* ---- The scan ---- */

static void occupy(slot_planner *planner, luge_register holder, luge_slot slot)
{
    planner->plan.slots[holder] = slot;
    planner->next_end[holder] = planner->first_end[planner->ends[holder]];
    planner->first_end[planner->ends[holder]] = holder;
}

static void release_slots(slot_planner *planner, uint32_t number)
{
    luge_register ended = planner->first_end[number];
    for (; ended != LUGE_NO_REGISTER; ended = planner->next_end[ended]) {
        LUGE_PUSH(planner->arena, &planner->free_slots, planner->plan.slots[ended]);
    }
}

static void place_result(slot_planner *planner, luge_register result)
{
    if (result == LUGE_NO_REGISTER || planner->plan.slots[result] != NO_SLOT ||
        planner->simple->facts[result].constant != NULL) {
        return;
    }
    bool reuses = planner->free_slots.count > 0;
    occupy(planner, result,
           reuses ? planner->free_slots.items[--planner->free_slots.count]
                  : planner->plan.slot_count++);
}

static void scan(slot_planner *planner)
{
    const luge_function *function = &planner->simple->function;
    for (luge_register parameter = 0; parameter < function->parameter_count; parameter++) {
        occupy(planner, parameter, luge_parameter_slot(function, parameter));
    }
    planner->plan.slot_count = function->parameter_count;

    uint32_t number = 0;
    release_slots(planner, number);
    for (size_t place = 0; place < planner->simple->order.count; place++) {
        const luge_block *block = &function->blocks.items[planner->simple->order.items[place]];
        for (size_t position = 0; position < block->instructions.count; position++) {
            release_slots(planner, ++number);
            place_result(planner, block->instructions.items[position].result);
        }
    }
}

/* An array in which every item is NO_SLOT, or equally LUGE_NO_REGISTER. */
static uint32_t *new_unset(luge_arena *arena, size_t count)
{
    uint32_t *items = LUGE_NEW_MANY(arena, uint32_t, count);
    for (size_t index = 0; index < count; index++) {
        items[index] = UINT32_MAX;
    }
    return items;
}

luge_frame_plan luge_plan_frame(luge_arena *arena, const luge_simple_function *simple,
                                luge_liveness *liveness)
{
    size_t register_count = simple->function.registers.count;
    slot_planner planner = {
        .arena = arena,
        .simple = simple,
        .plan.slots = new_unset(arena, register_count),
        .plan.starts_loop = LUGE_NEW_MANY(arena, bool, simple->function.blocks.count),
        .ends = LUGE_NEW_MANY(arena, uint32_t, register_count),
        .next_end = LUGE_NEW_MANY(arena, luge_register, register_count),
    };
    planner.first_end = new_unset(arena, (size_t)find_ends(&planner, liveness) + 1);
    scan(&planner);
    return planner.plan;
}
