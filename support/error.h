/* The reason for a failure, passed up to whoever can report it. */
#ifndef LUGE_SUPPORT_ERROR_H
#define LUGE_SUPPORT_ERROR_H

#include <stdbool.h>

/* Room for a message that quotes the longest path. */
enum { LUGE_ERROR_CAPACITY = 5120 };

/* Needs no allocation, so it can also say that memory ran out. */
typedef struct luge_error {
    char message[LUGE_ERROR_CAPACITY];
} luge_error;

/* Sets the message, as printf would. Returns false, for `return luge_fail(...)`. */
bool luge_fail(luge_error *error, const char *format, ...) __attribute__((format(printf, 2, 3)));

#endif
