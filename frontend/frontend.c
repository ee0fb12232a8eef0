#include "frontend/frontend.h"

#include "frontend/check/program.h"
#include "frontend/lower/lower.h"

luge_module *luge_compile_with_sources(luge_arena *arena, const char *path, FILE *errors,
                                       luge_source_paths *sources)
{
    luge_diagnostics diagnostics = {.arena = arena};
    const luge_program *program = luge_check_program(arena, path, &diagnostics);
    if (program == NULL) {
        luge_diagnostics_print(&diagnostics, errors);
        return NULL;
    }
    for (size_t index = 0; index < program->files.count; index++) {
        if (!program->files.items[index]->is_library) {
            LUGE_PUSH(arena, sources, program->files.items[index]->source.path);
        }
    }
    return luge_lower(arena, program);
}

luge_module *luge_compile(luge_arena *arena, const char *path, FILE *errors)
{
    return luge_compile_with_sources(arena, path, errors, &(luge_source_paths){0});
}
