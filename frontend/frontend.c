#include "frontend/frontend.h"

#include "frontend/check/program.h"
#include "frontend/lower/lower.h"

static const luge_program *load_program(luge_arena *arena, const char *path, luge_purpose purpose,
                                        FILE *errors, luge_source_paths *sources)
{
    luge_diagnostics diagnostics = {.arena = arena};
    const luge_program *program = luge_check_program(arena, path, purpose, &diagnostics);
    luge_diagnostics_print(&diagnostics, errors);
    for (size_t index = 0; program != NULL && index < program->files.count; index++) {
        if (!program->files.items[index]->is_library) {
            LUGE_PUSH(arena, sources, program->files.items[index]->source.path);
        }
    }
    return program;
}

luge_module *luge_compile_with_sources(luge_arena *arena, const char *path, FILE *errors,
                                       luge_source_paths *sources)
{
    const luge_program *program = load_program(arena, path, LUGE_FOR_RUNNING, errors, sources);
    return program == NULL ? NULL : luge_lower(arena, program);
}

luge_module *luge_check_sources(luge_arena *arena, const char *path, FILE *errors,
                                luge_source_paths *sources)
{
    const luge_program *program = load_program(arena, path, LUGE_FOR_CHECKING, errors, sources);
    if (program == NULL) {
        return NULL;
    }
    luge_module *module = luge_module_new(arena);
    for (size_t index = 0; index < program->externs.count; index++) {
        LUGE_PUSH(arena, &module->externs, *program->externs.items[index]);
    }
    return module;
}
