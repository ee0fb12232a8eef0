"""Generates x86-64 assembly with a large stack map, far sooner than llc could."""

from __future__ import annotations

import random

SAFEPOINTS_PER_FUNCTION = 10
FRAME_SLOTS = 7
INDIRECT, CONSTANT = 3, 4
RSP = 7


def location(kind: int, register: int, offset: int) -> str:
    return f".short {kind}, 8, {register}, 0; .long {offset}"


def record(function: int, call: int, chance: random.Random) -> list[str]:
    """A statepoint with up to four roots, laid out as LLVM would."""
    slots = chance.sample(range(FRAME_SLOTS), chance.randrange(5))
    locations = [location(CONSTANT, 0, 0)] * 3
    locations += [location(INDIRECT, RSP, 8 * slot) for slot in slots for _ in range(2)]
    return [f".quad {call}; .long .L{function}_{call} - f{function}; .short 0, {len(locations)}",
            *locations, ".balign 8; .quad 0"]


def generate(safepoint_count: int) -> str:
    function_count = safepoint_count // SAFEPOINTS_PER_FUNCTION
    chance = random.Random(1)
    frame_bytes = 8 * FRAME_SLOTS
    code = [".text"]
    functions = ['.section .llvm_stackmaps, "a"; .balign 8',
                 f".long 3, {function_count}, 0, {function_count * SAFEPOINTS_PER_FUNCTION}"]
    records = []
    for function in range(function_count):
        name = f"f{function}"
        code.append(f".globl {name}; .type {name}, @function; {name}: sub ${frame_bytes}, %rsp")
        for call in range(SAFEPOINTS_PER_FUNCTION):
            code.append(f"call callee; .L{function}_{call}:")
            records += record(function, call, chance)
        code.append(f"add ${frame_bytes}, %rsp; ret; .size {name}, . - {name}")
        functions.append(f".quad {name}, {frame_bytes}, {SAFEPOINTS_PER_FUNCTION}")
    return "\n".join(code + functions + records) + "\n"
