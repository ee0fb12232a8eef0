/* Text from a file, made safe for a terminal or for JSON. */
#ifndef LUGE_SUPPORT_QUOTE_H
#define LUGE_SUPPORT_QUOTE_H

#include "support/arena.h"

#include <stdio.h>

/* Returns `text` itself if it is safe to show. Otherwise returns a copy in which each byte of a
 * control character, and each byte that is not UTF-8, is spelled as \xNN. */
const char *luge_printable(luge_arena *arena, const char *text);

/* Writes `text` as a JSON string, or null if it is NULL. Control characters are escaped, and a byte
 * that is not UTF-8 becomes U+FFFD. */
void luge_write_json_string(FILE *output, const char *text);

#endif
