/* A whole module: its functions, the code behind its closures, and the runtime's two ways in. */
#include "codegen/translate/translate.h"

#include "codegen/translate/translator.h"

static void return_result(const luge_ir *ir, LLVMValueRef call)
{
    if (LLVMTypeOf(call) == ir->nothing) {
        LLVMBuildRetVoid(ir->builder);
    } else {
        LLVMBuildRet(ir->builder, call);
    }
}

/* Takes a closure and the free arguments, and calls the function with the captures first. */
static LLVMValueRef define_thunk(luge_translator *translator, uint32_t index)
{
    const luge_ir *ir = translator->ir;
    const luge_function *source = translator->module->functions.items[index];
    const luge_register_info *parameters = source->registers.items;
    uint32_t captures = source->capture_count;
    uint32_t count = source->parameter_count - captures + 1;
    LLVMTypeRef *types = LUGE_NEW_MANY(ir->arena, LLVMTypeRef, count);
    types[0] = ir->reference;
    for (uint32_t place = 1; place < count; place++) {
        types[place] = luge_value_type(translator, parameters[captures + place - 1].type);
    }
    LLVMValueRef thunk =
        luge_add_function(translator, luge_arena_format(ir->arena, "closure.%s", source->name),
                          luge_returned_type(translator, source->result), types, count);
    luge_debug_begin(translator, thunk, source, true);

    const luge_object_plan *plan = luge_plan_of_closure(translator->plan, index);
    LLVMValueRef *arguments = LUGE_NEW_MANY(ir->arena, LLVMValueRef, source->parameter_count);
    for (uint32_t capture = 0; capture < captures; capture++) {
        const luge_type *type = parameters[capture].type;
        luge_place field =
            luge_field_place(translator, plan, LLVMGetParam(thunk, 0), capture, type);
        arguments[capture] = luge_load(translator, field, type);
    }
    for (uint32_t place = 1; place < count; place++) {
        arguments[captures + place - 1] = LLVMGetParam(thunk, place);
    }
    return_result(
        ir, luge_ir_call(ir, translator->functions[index], arguments, source->parameter_count));
    return thunk;
}

static LLVMValueRef define_thunks(luge_translator *translator)
{
    const luge_ir *ir = translator->ir;
    size_t count = translator->plan->layouts.count;
    LLVMValueRef *thunks = LUGE_NEW_MANY(ir->arena, LLVMValueRef, count);
    for (size_t index = 0; index < count; index++) {
        thunks[index] = LLVMConstNull(ir->pointer);
    }
    for (uint32_t index = 0; index < translator->module->functions.count; index++) {
        const luge_object_plan *plan = luge_plan_of_closure(translator->plan, index);
        if (plan != NULL) {
            thunks[plan->type_index] = define_thunk(translator, index);
        }
    }
    return luge_ir_constant(ir, "luge.thunks", LLVMConstArray2(ir->pointer, thunks, count), 0);
}

/* Starts a function that the runtime calls, with `count` references as its parameters. */
static LLVMValueRef begin_entry(const luge_translator *translator, const char *name,
                                LLVMTypeRef result, unsigned count)
{
    LLVMTypeRef parameter = translator->ir->reference;
    LLVMValueRef function =
        luge_add_function(translator, luge_arena_format(translator->ir->arena, "luge.%s", name),
                          result, &parameter, count);
    LLVMSetFunctionCallConv(function, LLVMCCallConv);
    luge_function source = *translator->module->functions.items[translator->module->entry];
    source.title = name;
    luge_debug_begin(translator, function, &source, true);
    return function;
}

static LLVMValueRef define_run_main(const luge_translator *translator)
{
    const luge_ir *ir = translator->ir;
    LLVMValueRef function = begin_entry(translator, "run_main", ir->word, 0);
    return_result(ir, luge_ir_call(ir, translator->functions[translator->module->entry], NULL, 0));
    return function;
}

static LLVMValueRef define_run_work(luge_translator *translator)
{
    const luge_ir *ir = translator->ir;
    if (!translator->uses_threads) {
        return LLVMConstNull(ir->pointer);
    }
    LLVMValueRef function = begin_entry(translator, "run_work", ir->nothing, 1);
    LLVMValueRef work = LLVMGetParam(function, 0);
    return_result(ir, luge_call_closure(translator, ir->nothing, &work, 1));
    return function;
}

void luge_translate(const luge_ir *ir, const luge_module *module, const luge_heap_plan *plan,
                    bool optimise)
{
    luge_translator translator = {
        .ir = ir,
        .builder = ir->builder,
        .module = module,
        .plan = plan,
        .optimise = optimise,
        .uses_threads = (plan->program_flags & LUGE_USES_THREADS) != 0,
        .uses_weak = luge_module_uses_opcode(module, LUGE_OP_NEW_WEAK),
        .functions = LUGE_NEW_MANY(ir->arena, LLVMValueRef, module->functions.count),
        .strings = LUGE_NEW_MANY(ir->arena, LLVMValueRef, module->strings.count),
        .static_objects = LUGE_NEW_MANY(ir->arena, LLVMValueRef, plan->layouts.count),
    };
    luge_debug_open(&translator);
    luge_define_globals(&translator);
    luge_declare_externs(&translator);
    for (size_t index = 0; index < module->functions.count; index++) {
        translator.functions[index] =
            luge_declare_function(&translator, module->functions.items[index]);
    }
    translator.thunks = define_thunks(&translator);
    for (uint32_t index = 0; index < module->functions.count; index++) {
        luge_define_function(&translator, index);
    }
    LLVMValueRef run_main = define_run_main(&translator);
    luge_define_program(&translator, run_main, define_run_work(&translator));
    luge_debug_close(&translator);
}
