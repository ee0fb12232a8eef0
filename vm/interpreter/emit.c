/* Appends steps to the image, and brings operands into slots. */
#include "vm/interpreter/translator.h"

void luge_emit_step(luge_translator *translator, luge_step_kind kind, luge_step step)
{
    luge_arena *arena = translator->module->arena;
    luge_site site = {translator->original, translator->map, translator->line, kind};
    LUGE_PUSH(arena, &translator->image->steps, step);
    LUGE_PUSH(arena, &translator->image->sites, site);
}

void luge_emit_result(luge_translator *translator, luge_step_kind kind, luge_step step)
{
    luge_register result = translator->instruction->result;
    step.result = result == LUGE_NO_REGISTER ? luge_scratch_slot(translator, 0)
                                             : translator->frame.slots[result];
    luge_emit_step(translator, kind, step);
}

void luge_link_next_step(luge_translator *translator, luge_links *links, uint32_t target)
{
    LUGE_PUSH(translator->module->arena, links,
              (luge_link){translator->image->steps.count, target});
}

static const luge_type *type_of(const luge_translator *translator, luge_register held)
{
    return translator->simple.function.registers.items[held].type;
}

const luge_type *luge_operand_type(const luge_translator *translator, uint32_t index)
{
    return type_of(translator, translator->instruction->operands[index]);
}

const luge_type *luge_result_type(const luge_translator *translator)
{
    return type_of(translator, translator->instruction->result);
}

luge_operand luge_constant_operand(uint64_t bits)
{
    return (luge_operand){.is_constant = true, .constant.bits = bits};
}

luge_operand luge_operand_at(const luge_translator *translator, uint32_t index)
{
    luge_register operand = translator->instruction->operands[index];
    const luge_instruction *constant = translator->simple.facts[operand].constant;
    if (constant == NULL) {
        return (luge_operand){.slot = translator->frame.slots[operand]};
    }
    const luge_type *type = type_of(translator, operand);
    return luge_constant_operand(luge_static_value(&translator->statics, constant, type).bits);
}

luge_slot luge_scratch_slot(luge_translator *translator, uint32_t index)
{
    luge_slot slot = translator->frame.slot_count + 1 + index;
    if (translator->image->frame_limit_words <= slot) {
        translator->image->frame_limit_words = (size_t)slot + 1;
    }
    return slot;
}

void luge_put(luge_translator *translator, luge_operand operand, luge_slot slot)
{
    if (operand.is_constant) {
        luge_emit_step(translator, LUGE_STEP_CONSTANT,
                       (luge_step){.result = slot, .constant = operand.constant});
    } else if (operand.slot != slot) {
        luge_emit_step(translator, LUGE_STEP_MOVE, (luge_step){.result = slot, .a = operand.slot});
    }
}

luge_slot luge_in_slot(luge_translator *translator, luge_operand operand, uint32_t scratch)
{
    if (!operand.is_constant) {
        return operand.slot;
    }
    luge_slot slot = luge_scratch_slot(translator, scratch);
    luge_put(translator, operand, slot);
    return slot;
}

luge_step luge_step_on(luge_translator *translator, const luge_operand *operands, uint32_t count)
{
    luge_slot slots[3] = {0};
    for (uint32_t index = 0; index < count; index++) {
        slots[index] = luge_in_slot(translator, operands[index], index);
    }
    return (luge_step){.a = slots[0], .b = slots[1], .c = slots[2]};
}

luge_step luge_step_on_operands(luge_translator *translator)
{
    luge_operand operands[3] = {0};
    for (uint32_t index = 0; index < translator->instruction->operand_count; index++) {
        operands[index] = luge_operand_at(translator, index);
    }
    return luge_step_on(translator, operands, translator->instruction->operand_count);
}

luge_slot luge_spread_operands(luge_translator *translator)
{
    for (uint32_t index = 0; index < translator->instruction->operand_count; index++) {
        luge_put(translator, luge_operand_at(translator, index),
                 luge_scratch_slot(translator, index));
    }
    return luge_scratch_slot(translator, 0);
}
