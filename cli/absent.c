/* Stands in for the parts that the build does not have. */
#include <stdio.h>
#include <stdlib.h>

#define ABSENT(name)                                                                               \
    __attribute__((weak)) void name(void);                                                         \
    void name(void)                                                                                \
    {                                                                                              \
        fputs("luge: this build has no " #name "\n", stderr);                                      \
        exit(70);                                                                                  \
    }

ABSENT(luge_compile)
ABSENT(luge_interpret)
ABSENT(luge_externs_exist)
ABSENT(luge_bytecode_read)
ABSENT(luge_bytecode_write)
ABSENT(luge_list_function)
ABSENT(luge_listing_write)
