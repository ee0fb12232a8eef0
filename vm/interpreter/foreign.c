#include "vm/interpreter/foreign.h"

#include "runtime/thread.h"
#include "support/assert.h"
#include "support/located_error.h"
#include "support/quote.h"

#include <dlfcn.h>
#include <ffi.h>
#include <gnu/lib-names.h>
#include <string.h>
#include <unistd.h>

struct luge_foreign {
    const luge_extern *declared;
    void *address;
    ffi_cif interface;
};

/* ---- Finding functions ---- */

typedef LUGE_ARRAY(void *) library_handles;

static bool load(luge_arena *arena, library_handles *handles, const char *file)
{
    void *handle = dlopen(file, RTLD_LAZY | RTLD_GLOBAL);
    if (handle == NULL) {
        fprintf(stderr, "luge: error: cannot load a shared library: %s\n",
                luge_printable(arena, dlerror()));
        return false;
    }
    LUGE_PUSH(arena, handles, handle);
    return true;
}

/* To the linker these are scripts or empty archives, which cannot be loaded. */
static bool is_part_of_c_library(const char *name)
{
    static const char *const parts[] = {"c", "m", "dl", "pthread", "rt", "util"};
    for (size_t index = 0; index < LUGE_COUNT_OF(parts); index++) {
        if (strcmp(name, parts[index]) == 0) {
            return true;
        }
    }
    return false;
}

/* The library in the first folder that has it, or else a name for the loader to look for. As for
 * the linker, a name that starts with a colon is the whole name of the file. */
static const char *library_file(luge_arena *arena, const luge_libraries *libraries,
                                const char *name)
{
    const char *file = name[0] == ':' ? name + 1 : luge_arena_format(arena, "lib%s.so", name);
    for (size_t index = 0; index < libraries->folder_count; index++) {
        const char *path = luge_arena_format(arena, "%s/%s", libraries->folders[index], file);
        if (access(path, F_OK) == 0) {
            return path;
        }
    }
    return file;
}

static bool load_libraries(luge_arena *arena, const luge_libraries *libraries,
                           library_handles *handles)
{
    for (size_t index = 0; index < libraries->name_count; index++) {
        const char *name = libraries->names[index];
        if (!is_part_of_c_library(name) &&
            !load(arena, handles, library_file(arena, libraries, name))) {
            return false;
        }
    }
    return load(arena, handles, LIBM_SO) && load(arena, handles, LIBC_SO);
}

/* Asks only the program's own libraries, and not those that the interpreter happens to use. */
static void *find_symbol(const library_handles *handles, const char *name)
{
    void *address = NULL;
    for (size_t index = 0; address == NULL && index < handles->count; index++) {
        address = dlsym(handles->items[index], name);
    }
    return address;
}

static ffi_type *ffi_type_of(luge_c_type type)
{
    static ffi_type *const types[] = {
        [LUGE_C_VOID] = &ffi_type_void,   [LUGE_C_INT] = &ffi_type_sint64,
        [LUGE_C_BYTE] = &ffi_type_uint8,  [LUGE_C_FLOAT] = &ffi_type_double,
        [LUGE_C_BOOL] = &ffi_type_uint8,  [LUGE_C_I32] = &ffi_type_sint32,
        [LUGE_C_U32] = &ffi_type_uint32,  [LUGE_C_F32] = &ffi_type_float,
        [LUGE_C_STR] = &ffi_type_pointer, [LUGE_C_BYTES] = &ffi_type_pointer,
    };
    return types[type];
}

static luge_foreign *prepare(luge_arena *arena, const luge_extern *declared, void *address)
{
    size_t count = declared->parameters.count;
    LUGE_ASSERT(count <= LUGE_MAX_EXTERN_PARAMETERS, "an extern has too many parameters");
    ffi_type **parameters = LUGE_NEW_MANY(arena, ffi_type *, count);
    for (size_t index = 0; index < count; index++) {
        parameters[index] = ffi_type_of(declared->parameters.items[index]);
    }
    luge_foreign *foreign = LUGE_NEW(arena, luge_foreign);
    *foreign = (luge_foreign){.declared = declared, .address = address};
    ffi_status status = ffi_prep_cif(&foreign->interface, FFI_DEFAULT_ABI, (unsigned)count,
                                     ffi_type_of(declared->result), parameters);
    LUGE_ASSERT(status == FFI_OK, "libffi refused a signature of scalars");
    return foreign;
}

static void report_missing(luge_arena *arena, const luge_extern *declared)
{
    const char *message = luge_arena_format(
        arena, "cannot find the C function '%s'; name its library with -l", declared->name);
    luge_print_located_error(stderr, declared->file, declared->line, declared->column,
                             declared->source_line, message);
}

luge_foreign **luge_find_externs(const luge_module *module, const luge_libraries *libraries)
{
    library_handles handles = {0};
    if (!load_libraries(module->arena, libraries, &handles)) {
        return NULL;
    }
    luge_foreign **found = LUGE_NEW_MANY(module->arena, luge_foreign *, module->externs.count);
    bool all_exist = true;
    for (size_t index = 0; index < module->externs.count; index++) {
        const luge_extern *declared = &module->externs.items[index];
        found[index] = prepare(module->arena, declared, find_symbol(&handles, declared->name));
        if (found[index]->address == NULL) {
            report_missing(module->arena, declared);
            all_exist = false;
        }
    }
    return all_exist ? found : NULL;
}

/* ---- Calling ---- */

/* A value as C has it. The targets are little-endian, so a narrow integer starts `bits`. */
typedef union c_value {
    uint64_t bits;
    float narrow;
    char *copy;
} c_value;

typedef struct c_call {
    luge_foreign *foreign;
    c_value result;
    c_value values[LUGE_MAX_EXTERN_PARAMETERS];
    void *addresses[LUGE_MAX_EXTERN_PARAMETERS];
    luge_handle handles[LUGE_MAX_EXTERN_PARAMETERS];
} c_call;

static void pass_argument(c_call *call, size_t index, luge_value *argument)
{
    luge_c_type type = call->foreign->declared->parameters.items[index];
    c_value *value = &call->values[index];
    call->addresses[index] = value;
    if (type == LUGE_C_STR || type == LUGE_C_BYTES) {
        value->copy = luge_foreign_copy_in(argument->object);
    } else if (type == LUGE_C_F32) {
        value->narrow = (float)argument->real;
    } else {
        value->bits = argument->bits;
    }
    if (type == LUGE_C_BYTES) {
        luge_handle_push(&call->handles[index], &argument->object);
    }
}

static void finish_arguments(c_call *call, const luge_value *arguments)
{
    const luge_extern *declared = call->foreign->declared;
    for (size_t index = 0; index < declared->parameters.count; index++) {
        luge_c_type type = declared->parameters.items[index];
        if (type == LUGE_C_STR || type == LUGE_C_BYTES) {
            luge_object *changed = type == LUGE_C_BYTES ? arguments[index].object : NULL;
            luge_foreign_copy_out(changed, call->values[index].copy);
        }
    }
    for (size_t index = declared->parameters.count; index-- > 0;) {
        if (declared->parameters.items[index] == LUGE_C_BYTES) {
            luge_handle_pop(&call->handles[index]);
        }
    }
}

/* libffi widens an integer result to a word by its sign. */
static luge_value result_of(const c_call *call)
{
    switch (call->foreign->declared->result) {
    case LUGE_C_BOOL:
        return (luge_value){.bits = call->result.bits != 0};
    case LUGE_C_F32:
        return (luge_value){.real = call->result.narrow};
    default:
        return (luge_value){.bits = call->result.bits};
    }
}

static void enter_c(void *context)
{
    c_call *call = context;
    ffi_call(&call->foreign->interface, FFI_FN(call->foreign->address), &call->result,
             call->addresses);
}

luge_value luge_call_foreign(luge_foreign *foreign, luge_value *arguments)
{
    c_call call; /* too large to clear for each call */
    call.foreign = foreign;
    call.result.bits = 0;
    for (size_t index = 0; index < foreign->declared->parameters.count; index++) {
        pass_argument(&call, index, &arguments[index]);
    }
    luge_foreign_call(enter_c, &call);
    finish_arguments(&call, arguments);
    return result_of(&call);
}
