/* The machine that code is made for. */
#ifndef LUGE_CODEGEN_BACKEND_TARGET_H
#define LUGE_CODEGEN_BACKEND_TARGET_H

#include "codegen/ir.h"
#include "support/error.h"

#include <llvm-c/TargetMachine.h>
#include <luge/stackmap.h>

typedef struct luge_target {
    LLVMTargetMachineRef machine;
    const char *triple;
    luge_table_target table;
    bool is_host;
    bool optimise;
} luge_target;

/* Opens the target `triple`, or this machine if that is NULL. */
bool luge_target_open(luge_target *target, const char *triple, bool optimise, luge_error *error);

/* Releases a target that was opened. */
void luge_target_close(luge_target *target);

/* An empty module with the target's data layout. Release it with luge_ir_close. */
luge_ir luge_target_module(const luge_target *target, luge_arena *arena, const char *name);

/* Runs a pipeline of passes, written as for `opt -passes`. */
void luge_target_run_passes(const luge_target *target, const luge_ir *ir, const char *passes);

/* Compiles the module to assembly or an object, which the caller releases. */
LLVMMemoryBufferRef luge_target_emit(const luge_target *target, const luge_ir *ir,
                                     LLVMCodeGenFileType kind);

#endif
