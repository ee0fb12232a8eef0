/* LLVM's C interface gives an instruction only as text, so that is what these tests read. */
#include "stackmaps/inspect/frames.h"

#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

enum { PUSH_BYTES = 8 };

/* `pattern` is as for a shell. */
static bool matches(const luge_machine_instruction *instruction, const char *pattern)
{
    return fnmatch(pattern, instruction->text, 0) == 0;
}

bool luge_is_call(const luge_machine_instruction *instruction)
{
    /* A linker pads a call through the GOT with addr32 when it makes the call direct. */
    return matches(instruction, "callq *") || matches(instruction, "addr32 callq *") ||
           matches(instruction, "notrack callq *") || matches(instruction, "bl *") ||
           matches(instruction, "blr*");
}

bool luge_has_frame_pointer(const luge_machine_code *code)
{
    for (size_t index = 1; index < code->count; index++) {
        const luge_machine_instruction *instruction = &code->items[index];
        if ((matches(instruction, "movq %rsp, %rbp") && matches(instruction - 1, "pushq %rbp")) ||
            matches(instruction, "mov x29, sp") || matches(instruction, "add x29, sp, #*")) {
            return true;
        }
    }
    return false;
}

static bool ends_straight_line(const luge_machine_instruction *instruction)
{
    return luge_is_call(instruction) || matches(instruction, "j*") || matches(instruction, "ret*");
}

/* By how much an addition or subtraction deepens the stack; 0 for one that cleans up. */
static uint64_t reserved_bytes(const luge_machine_instruction *instruction)
{
    bool reserves =
        matches(instruction, "subq $[0-9]*, %rsp") || matches(instruction, "addq $-[0-9]*, %rsp");
    return reserves
               ? strtoull(instruction->text + strcspn(instruction->text, "123456789"), NULL, 10)
               : 0;
}

/* The pushes for a call lie in the straight line before it. So may the prologue, but that deepens
 * the stack by exactly the recorded size. */
bool luge_pushes_arguments(const luge_machine_code *code, const luge_machine_instruction *call,
                           uint64_t stack_size_bytes)
{
    uint64_t pushed_bytes = 0;
    uint64_t other_bytes = 0;
    for (const luge_machine_instruction *next = call;
         next > code->items && !ends_straight_line(next - 1); next--) {
        /* A push that is popped at once is a short way to load a constant. */
        if (matches(next - 1, "pushq *") && !matches(next, "popq *")) {
            pushed_bytes += PUSH_BYTES;
        }
        other_bytes += reserved_bytes(next - 1);
    }
    return pushed_bytes > 0 && pushed_bytes + other_bytes != stack_size_bytes;
}
