#include "frontend/syntax/diagnostics.h"

luge_diagnostic *luge_diagnose_list(luge_diagnostics *diagnostics, const luge_source *source,
                                    luge_span span, const char *format, va_list arguments)
{
    size_t sequence = diagnostics->count++;
    if (sequence >= LUGE_DIAGNOSTIC_LIMIT) {
        return NULL;
    }
    luge_arena *arena = diagnostics->arena;
    luge_diagnostic *diagnostic = LUGE_NEW(arena, luge_diagnostic);
    diagnostic->arena = arena;
    diagnostic->sequence = sequence;
    diagnostic->error =
        (luge_remark){source, span, luge_arena_format_list(arena, format, arguments)};
    LUGE_PUSH(arena, &diagnostics->kept, diagnostic);
    return diagnostic;
}

luge_diagnostic *luge_diagnose(luge_diagnostics *diagnostics, const luge_source *source,
                               luge_span span, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    luge_diagnostic *diagnostic = luge_diagnose_list(diagnostics, source, span, format, arguments);
    va_end(arguments);
    return diagnostic;
}

void luge_help(luge_diagnostic *diagnostic, const char *format, ...)
{
    if (diagnostic == NULL) {
        return;
    }
    va_list arguments;
    va_start(arguments, format);
    diagnostic->help = luge_arena_format_list(diagnostic->arena, format, arguments);
    va_end(arguments);
}

void luge_note(luge_diagnostic *diagnostic, const luge_source *source, luge_span span,
               const char *format, ...)
{
    if (diagnostic == NULL) {
        return;
    }
    va_list arguments;
    va_start(arguments, format);
    diagnostic->note =
        (luge_remark){source, span, luge_arena_format_list(diagnostic->arena, format, arguments)};
    va_end(arguments);
}
