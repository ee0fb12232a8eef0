/* Checks an instruction against its form in opcodes.def. Text that breaks these rules does not get
 * past the reader, but a module that was built in memory may. */
#include "vm/verify/verifier.h"

#include <string.h>

static bool check_exists(luge_verifier *verifier, const char *what, size_t index, size_t count)
{
    return index < count || luge_refuse(verifier, "form", "there is no %s %zu", what, index);
}

static bool check_counts(luge_verifier *verifier, const luge_opcode_info *info)
{
    const luge_instruction *instruction = verifier->instruction;
    uint32_t fixed = 0;
    for (const char *part = info->form; *part != '\0'; part++) {
        fixed += *part == 'o';
    }
    bool has_result = instruction->result != LUGE_NO_REGISTER;
    bool result_fits = info->form[0] == '?' || has_result == (info->form[0] == 'r');
    bool operands_fit = strchr(info->form, '*') != NULL ? instruction->operand_count >= fixed
                                                        : instruction->operand_count == fixed;
    return (result_fits && operands_fit) ||
           luge_refuse(verifier, "form", "`%s` has too many or too few registers", info->text);
}

static bool check_registers_and_targets(luge_verifier *verifier)
{
    const luge_instruction *instruction = verifier->instruction;
    size_t register_count = verifier->function->registers.count;
    bool valid = instruction->result == LUGE_NO_REGISTER ||
                 check_exists(verifier, "register", instruction->result, register_count);
    for (uint32_t index = 0; valid && index < instruction->operand_count; index++) {
        valid = check_exists(verifier, "register", instruction->operands[index], register_count);
    }
    for (uint32_t index = 0; valid && index < luge_target_count(instruction); index++) {
        valid = check_exists(verifier, "block", instruction->targets[index],
                             verifier->function->blocks.count);
    }
    return valid;
}

/* Variants and members depend on a type, and are checked with it. */
static bool check_index(luge_verifier *verifier, const char *form)
{
    const luge_module *module = verifier->module;
    uint32_t index = verifier->instruction->index;
    switch (form[strcspn(form, "sdgfxb")]) {
    case 's':
        return check_exists(verifier, "string", index, module->strings.count);
    case 'd':
        return check_exists(verifier, "data list", index, module->data.count);
    case 'g':
        return check_exists(verifier, "global", index, module->globals.count);
    case 'f':
        return check_exists(verifier, "function", index, module->functions.count);
    case 'x':
        return check_exists(verifier, "extern", index, module->externs.count);
    case 'b':
        return check_exists(verifier, "built-in", index, LUGE_BUILTIN_COUNT);
    default:
        return true;
    }
}

bool luge_verify_form(luge_verifier *verifier)
{
    luge_opcode opcode = verifier->instruction->opcode;
    return check_exists(verifier, "opcode", opcode, LUGE_OPCODE_COUNT) &&
           check_counts(verifier, &luge_opcodes[opcode]) && check_registers_and_targets(verifier) &&
           check_index(verifier, luge_opcodes[opcode].form);
}
