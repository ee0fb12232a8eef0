/* An error at a place in a source file, for the stages that run after the front end. */
#ifndef LUGE_SUPPORT_LOCATED_ERROR_H
#define LUGE_SUPPORT_LOCATED_ERROR_H

#include <stdint.h>
#include <stdio.h>

/* Prints "FILE:LINE:COLUMN: error: MESSAGE" and, unless `source_line` is NULL, that line with a
 * caret under the column, which counts characters from 1. */
void luge_print_located_error(FILE *output, const char *file, uint32_t line, uint32_t column,
                              const char *source_line, const char *message);

#endif
