#include "codegen/backend/target.h"

#include "support/array.h"
#include "support/assert.h"

#include <llvm-c/Transforms/PassBuilder.h>
#include <string.h>

typedef struct architecture {
    const char *name; /* how each of its triples starts */
    const char *triple;
    const char *processor;
    luge_table_target table;
} architecture;

static const architecture architectures[] = {
    {"x86_64-", "x86_64-unknown-linux-gnu", "x86-64", LUGE_TABLE_X86_64},
    {"aarch64-", "aarch64-unknown-linux-gnu", "generic", LUGE_TABLE_AARCH64},
};

#ifdef __aarch64__
static const architecture *const host = &architectures[1];
#else
static const architecture *const host = &architectures[0];
#endif

static const architecture *find_architecture(const char *triple)
{
    for (size_t index = 0; index < LUGE_COUNT_OF(architectures); index++) {
        const char *name = architectures[index].name;
        if (strncmp(triple, name, strlen(name)) == 0 && strstr(triple, "-linux") != NULL) {
            return &architectures[index];
        }
    }
    return NULL;
}

static void register_targets(void)
{
    LLVMInitializeX86TargetInfo();
    LLVMInitializeX86Target();
    LLVMInitializeX86TargetMC();
    LLVMInitializeX86AsmPrinter();
    LLVMInitializeAArch64TargetInfo();
    LLVMInitializeAArch64Target();
    LLVMInitializeAArch64TargetMC();
    LLVMInitializeAArch64AsmPrinter();
}

bool luge_target_open(luge_target *target, const char *triple, bool optimise, luge_error *error)
{
    const architecture *chosen = triple != NULL ? find_architecture(triple) : host;
    if (chosen == NULL) {
        return luge_fail(error,
                         "unknown target '%s'; the targets are x86_64-linux-gnu and "
                         "aarch64-linux-gnu",
                         triple);
    }
    register_targets();
    LLVMTargetRef found = NULL;
    char *message = NULL;
    if (LLVMGetTargetFromTriple(chosen->triple, &found, &message)) {
        LUGE_UNREACHABLE(message);
    }
    LLVMCodeGenOptLevel level = optimise ? LLVMCodeGenLevelDefault : LLVMCodeGenLevelNone;
    *target = (luge_target){
        .machine = LLVMCreateTargetMachine(found, chosen->triple, chosen->processor, "", level,
                                           LLVMRelocPIC, LLVMCodeModelSmall),
        .triple = chosen->triple,
        .table = chosen->table,
        .is_host = chosen == host,
        .optimise = optimise,
    };
    return true;
}

void luge_target_close(luge_target *target)
{
    LLVMDisposeTargetMachine(target->machine);
}

luge_ir luge_target_module(const luge_target *target, luge_arena *arena, const char *name)
{
    luge_ir ir = luge_ir_open(arena, name);
    LLVMTargetDataRef layout = LLVMCreateTargetDataLayout(target->machine);
    char *text = LLVMCopyStringRepOfTargetData(layout);
    /* A "non-integral" pointer is never turned into an integer, nor copied as bytes. */
    LLVMSetDataLayout(ir.module,
                      luge_arena_format(arena, "%s-ni:%d", text, LUGE_HEAP_ADDRESS_SPACE));
    LLVMSetTarget(ir.module, target->triple);
    LLVMDisposeMessage(text);
    LLVMDisposeTargetData(layout);
    return ir;
}

void luge_target_run_passes(const luge_target *target, const luge_ir *ir, const char *passes)
{
    LLVMPassBuilderOptionsRef options = LLVMCreatePassBuilderOptions();
    LLVMErrorRef failure = LLVMRunPasses(ir->module, passes, target->machine, options);
    LUGE_ASSERT(failure == NULL, LLVMGetErrorMessage(failure));
    LLVMDisposePassBuilderOptions(options);
}

LLVMMemoryBufferRef luge_target_emit(const luge_target *target, const luge_ir *ir,
                                     LLVMCodeGenFileType kind)
{
    LLVMMemoryBufferRef output = NULL;
    char *message = NULL;
    if (LLVMTargetMachineEmitToMemoryBuffer(target->machine, ir->module, kind, &message, &output)) {
        LUGE_UNREACHABLE(message);
    }
    return output;
}
