#include "support/assert.h"

#include <stdio.h>
#include <stdlib.h>

void luge_assert_fail(const char *file, int line, const char *message)
{
    fprintf(stderr, "luge: internal error at %s:%d: %s\n", file, line, message);
    abort();
}
