/* LLVM's C interface gives an instruction only as text, so that is what most of these read. */
#include "stackmaps/inspect/frames.h"

#include "stackmaps/inspect/sections.h"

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

/* A direct call is E8 and four bytes. An indirect one is FF /2 and up to five. */
static bool may_end_in_x86_call(const uint8_t *end, size_t size_bytes)
{
    for (size_t back = 2; back <= 7 && back <= size_bytes; back++) {
        const uint8_t *start = end - back;
        if ((start[0] == 0xe8 && back == 5) || (start[0] == 0xff && (start[1] >> 3 & 7) == 2)) {
            return true;
        }
    }
    return false;
}

/* BL, or BLR with or without authentication. Instructions are little-endian in every file. */
static bool ends_in_aarch64_call(const uint8_t *end, size_t size_bytes)
{
    return size_bytes >= 4 &&
           ((end[-1] & 0xfc) == 0x94 || ((end[-1] & 0xfe) == 0xd6 && end[-2] == 0x3f));
}

bool luge_may_follow_call(const luge_binary *binary, const luge_mapped_function *function,
                          size_t offset_bytes)
{
    size_t size_bytes = 0;
    const uint8_t *code = luge_code_at(binary, function->place, &size_bytes);
    if (binary->machine == NULL || code == NULL || offset_bytes > size_bytes) {
        return true;
    }
    return binary->machine->target == LUGE_TABLE_X86_64
               ? may_end_in_x86_call(code + offset_bytes, offset_bytes)
               : ends_in_aarch64_call(code + offset_bytes, offset_bytes);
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
