/* cmocka, with the headers that it expects before it. */
#ifndef LUGE_TESTS_SERVICES_UNIT_H
#define LUGE_TESTS_SERVICES_UNIT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include <string.h>

/* Begins a test that needs no fixture. */
#define TEST(name) static void name(void **state __attribute__((unused)))

/* Fails, showing both, unless `part` occurs in `text`. */
static inline void assert_contains(const char *text, const char *part)
{
    if (strstr(text, part) == NULL) {
        fail_msg("\"%s\" is not in \"%s\"", part, text);
    }
}

/* The next number of a seeded sequence. */
static inline uint64_t next_random(uint64_t *seed)
{
    *seed = *seed * UINT64_C(6364136223846793005) + 1;
    return *seed ^ *seed >> 32;
}

#endif
