/* Checks of our own invariants. Bad input is never reported this way. */
#ifndef LUGE_SUPPORT_ASSERT_H
#define LUGE_SUPPORT_ASSERT_H

/* Prints the broken invariant with its place, and aborts. */
_Noreturn void luge_assert_fail(const char *file, int line, const char *message);

/* Aborts with `message` unless `condition` holds, in every kind of build. */
#define LUGE_ASSERT(condition, message)                                                            \
    (__builtin_expect(!(condition), 0) ? luge_assert_fail(__FILE__, __LINE__, message) : (void)0)

/* Marks a place that control cannot reach. */
#define LUGE_UNREACHABLE(message) luge_assert_fail(__FILE__, __LINE__, message)

#endif
