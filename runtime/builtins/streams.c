/* Writing to standard output and standard error. */
#include "runtime/builtins/builtins.h"
#include "runtime/builtins/scratch.h"
#include "runtime/process/output.h"

#include <stdio.h>

static void print(const luge_object *text, bool ends_line)
{
    if (luge_output_try_write(luge_array_elements(text), luge_str_size(text), ends_line)) {
        return;
    }
    luge_held_str held = luge_blocking_begin_with(text);
    luge_output_write(held.bytes, held.size_bytes, ends_line);
    luge_blocking_end_with(&held);
}

void luge_builtin_print(luge_object *text)
{
    LUGE_ENTER_RUNTIME();
    print(text, false);
}

void luge_builtin_println(luge_object *text)
{
    LUGE_ENTER_RUNTIME();
    print(text, true);
}

void luge_builtin_eprintln(luge_object *text)
{
    LUGE_ENTER_RUNTIME();
    luge_held_str held = luge_blocking_begin_with(text);
    flockfile(stderr);
    luge_report_line("", held.bytes, held.size_bytes);
    funlockfile(stderr);
    luge_blocking_end_with(&held);
}
