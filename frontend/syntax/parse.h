/* Parses one source file. */
#ifndef LUGE_FRONTEND_SYNTAX_PARSE_H
#define LUGE_FRONTEND_SYNTAX_PARSE_H

#include "frontend/syntax/declarations.h"
#include "frontend/syntax/lexer.h"

/* Fills `file` with the declarations in its `source`, and reports syntax errors. Returns false if
 * an error may have cost it a declaration, so that checking would only mislead. An error within a
 * function's body leaves the others fit to be checked. */
bool luge_parse(luge_arena *arena, luge_file *file, luge_names *names,
                luge_diagnostics *diagnostics);

/* The part of a path that names its module: the last, without `.luge`. */
luge_span luge_module_name_in(const char *path);

#endif
