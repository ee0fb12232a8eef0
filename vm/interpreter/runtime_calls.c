#include "vm/interpreter/runtime_calls.h"

#include "runtime/builtins/builtins.h"

/* The member of a luge_value that holds each luge_builtin_type. */
#define MEMBER_INT integer
#define MEMBER_BOOL integer
#define MEMBER_FLOAT real
#define MEMBER_STR object
#define MEMBER_OPTIONAL_STR object
#define MEMBER_BYTES object
#define MEMBER_INTS object
#define MEMBER_WORK object

/* What comes before a call, to keep its result in `result`. */
#define KEEP_VOID
#define KEEP_NEVER
#define KEEP_INT result.integer =
#define KEEP_BOOL KEEP_INT
#define KEEP_FLOAT result.real =
#define KEEP_STR result.object =
#define KEEP_OPTIONAL_STR KEEP_STR
#define KEEP_INTS KEEP_STR

#define DEFINE_CALL(name, RESULT, call)                                                            \
    luge_value name(luge_value a, luge_value b, luge_value c)                                      \
    {                                                                                              \
        luge_value result = {0};                                                                   \
        (void)a, (void)b, (void)c;                                                                 \
        KEEP_##RESULT call;                                                                        \
        return result;                                                                             \
    }

#define WRAP(name, RESULT, ...)                                                                    \
    static DEFINE_CALL(call_##name, RESULT, luge_builtin_##name(__VA_ARGS__))
#define LUGE_BUILTIN0(NAME, name, effect, R) WRAP(name, R, )
#define LUGE_BUILTIN1(NAME, name, effect, R, A) WRAP(name, R, a.MEMBER_##A)
#define LUGE_BUILTIN2(NAME, name, effect, R, A, B) WRAP(name, R, a.MEMBER_##A, b.MEMBER_##B)
#define LUGE_BUILTIN3(NAME, name, effect, R, A, B, C)                                              \
    WRAP(name, R, a.MEMBER_##A, b.MEMBER_##B, c.MEMBER_##C)
#include "vm/builtins.def"

luge_runtime_call *const luge_builtin_calls[LUGE_BUILTIN_COUNT] = {
#define LUGE_BUILTIN0(NAME, name, ...) call_##name,
#define LUGE_BUILTIN1 LUGE_BUILTIN0
#define LUGE_BUILTIN2 LUGE_BUILTIN0
#define LUGE_BUILTIN3 LUGE_BUILTIN0
#include "vm/builtins.def"
};

#define KEEP_OBJECT KEEP_STR
DEFINE_CALL(luge_call_allocate_array, OBJECT, luge_allocate_array((uint32_t)a.bits, b.integer))
DEFINE_CALL(luge_call_allocate_filled, OBJECT,
            luge_allocate_filled((uint32_t)a.bits, b.integer, c.bits))
DEFINE_CALL(luge_call_allocate_references, OBJECT,
            luge_allocate_references((uint32_t)a.bits, b.integer, c.object))
DEFINE_CALL(luge_call_allocate_copy, OBJECT,
            luge_allocate_copy((uint32_t)a.bits, b.integer, c.address))
DEFINE_CALL(luge_call_weak_new, OBJECT, luge_weak_new(a.object))
DEFINE_CALL(luge_call_weak_get, OBJECT, luge_weak_get(a.object))
