/* The second, small object of an executable: what can only be made once the code is compiled. */
#include "codegen/abstract.h"
#include "codegen/backend/object.h"
#include "runtime/abi.h"

#include <stdlib.h>
#include <string.h>

static LLVMValueRef declare_data(const luge_ir *ir, const char *name)
{
    LLVMValueRef data = LLVMAddGlobal(ir->module, ir->byte, name);
    LLVMSetVisibility(data, LLVMHiddenVisibility);
    return data;
}

static LLVMValueRef define_section(const luge_ir *ir, const char *name, const void *bytes,
                                   size_t size_bytes)
{
    LLVMValueRef contents = LLVMConstStringInContext2(ir->context, bytes, size_bytes, true);
    LLVMValueRef global = luge_ir_constant(ir, "section.", contents, 0);
    LLVMSetSection(global, name);
    return global;
}

static void set_field(const luge_ir *ir, LLVMValueRef program, size_t offset_bytes,
                      LLVMValueRef value)
{
    LLVMBuildStore(ir->builder, value, luge_ir_offset(ir, program, offset_bytes));
}

static void define_main(const luge_ir *ir, LLVMValueRef table)
{
    LLVMValueRef function =
        luge_ir_declare(ir, "main", ir->half, (LLVMTypeRef[]){ir->half, ir->pointer}, 2);
    luge_ir_begin(ir, function);
    LLVMTypeRef words = LLVMArrayType2(ir->word, sizeof(luge_native_program) / LUGE_WORD_BYTES);
    LLVMValueRef program = LLVMBuildAlloca(ir->builder, words, "");
    LLVMBuildMemCpy(ir->builder, program, LUGE_WORD_BYTES, declare_data(ir, LUGE_PROGRAM_SYMBOL),
                    LUGE_WORD_BYTES, luge_ir_word(ir, sizeof(luge_program)));
    set_field(ir, program, offsetof(luge_native_program, root_table), table);
    set_field(ir, program, offsetof(luge_native_program, code_start),
              declare_data(ir, "__start_" LUGE_CODE_SECTION));
    set_field(ir, program, offsetof(luge_native_program, code_end),
              declare_data(ir, "__stop_" LUGE_CODE_SECTION));
    LLVMValueRef arguments[] = {program, LLVMGetParam(function, 0), LLVMGetParam(function, 1)};
    luge_ir_call_named(ir, "luge_native_main", ir->nothing, arguments, 3);
    LLVMBuildUnreachable(ir->builder);
}

bool luge_make_startup(const luge_target *target, luge_arena *arena, luge_object_file program,
                       const char *root_names, luge_object_file *startup, luge_error *error)
{
    size_t size_bytes = 0;
    uint8_t *table = luge_make_root_table(target, program, &size_bytes, error);
    if (table == NULL) {
        return false;
    }
    luge_ir ir = luge_target_module(target, arena, "startup");
    define_main(&ir, define_section(&ir, LUGE_ROOTS_SECTION, table, size_bytes));
    define_section(&ir, LUGE_NAMES_SECTION, root_names, strlen(root_names));
    *startup = luge_compile_object(target, &ir);
    luge_ir_close(&ir);
    free(table);
    return true;
}
