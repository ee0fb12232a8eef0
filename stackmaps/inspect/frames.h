/* What a function's instructions say about its calls and its frame, which its map does not. */
#ifndef LUGE_STACKMAPS_INSPECT_FRAMES_H
#define LUGE_STACKMAPS_INSPECT_FRAMES_H

#include "stackmaps/inspect/disassembler.h"

/* Whether the instruction is a call, on either machine. */
bool luge_is_call(const luge_machine_instruction *instruction);

/* Whether the bytes before `offset_bytes` in a function could be a call. It needs no disassembler,
 * and says yes when in doubt. */
bool luge_may_follow_call(const luge_binary *binary, const luge_mapped_function *function,
                          size_t offset_bytes);

/* Whether the function sets up a frame pointer, on either machine. */
bool luge_has_frame_pointer(const luge_machine_code *code);

/* Whether arguments are pushed for `call`, an instruction of `code`, which leaves the stack deeper
 * than `stack_size_bytes` says. Only x86-64 does that. */
bool luge_pushes_arguments(const luge_machine_code *code, const luge_machine_instruction *call,
                           uint64_t stack_size_bytes);

#endif
