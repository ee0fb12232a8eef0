#include "runtime/builtins/text.h"

#include "runtime/builtins/builtins.h"
#include "runtime/builtins/decimal.h"
#include "runtime/builtins/scratch.h"
#include "runtime/process.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

/* A buffer that has grown beyond this is given back once its string is made. */
enum { KEPT_CAPACITY_BYTES = 256 * 1024 };

static _Thread_local luge_scratch pieces __attribute__((tls_model("initial-exec")));

void luge_builtin_text_add_str(luge_object *text)
{
    size_t size_bytes = luge_str_size(text);
    memcpy(luge_scratch_room(&pieces, size_bytes), luge_array_elements(text), size_bytes);
    pieces.size_bytes += size_bytes;
}

void luge_builtin_text_add_int(int64_t value)
{
    char *room = luge_scratch_room(&pieces, LUGE_NUMBER_MAX_BYTES);
    pieces.size_bytes += luge_format_int(room, value);
}

void luge_builtin_text_add_float(double value)
{
    char *room = luge_scratch_room(&pieces, LUGE_NUMBER_MAX_BYTES);
    pieces.size_bytes += luge_format_float(room, value);
}

void luge_builtin_text_add_fixed(double value, int64_t decimals)
{
    if (decimals < 0) {
        luge_panic("negative length: %" PRId64 " decimals", decimals);
    }
    if (!isfinite(value)) {
        luge_builtin_text_add_float(value);
        return;
    }
    int computed = decimals < LUGE_FIXED_MAX_DECIMALS ? (int)decimals : LUGE_FIXED_MAX_DECIMALS;
    char *room = luge_scratch_room(&pieces, LUGE_FIXED_MAX_BYTES);
    pieces.size_bytes += luge_format_fixed(room, value, computed);

    size_t zeros = (size_t)(decimals - computed);
    memset(luge_scratch_room(&pieces, zeros), '0', zeros);
    pieces.size_bytes += zeros;
}

luge_object *luge_builtin_text_finish(void)
{
    LUGE_ENTER_RUNTIME();
    luge_object *text = luge_str_new(pieces.bytes, pieces.size_bytes);
    pieces.size_bytes = 0;
    if (pieces.capacity_bytes > KEPT_CAPACITY_BYTES) {
        luge_text_release();
    }
    return text;
}

void luge_text_release(void)
{
    luge_scratch_free(&pieces);
}
