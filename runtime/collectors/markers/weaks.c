#include "runtime/collectors/markers/weaks.h"

#include "runtime/pages.h"

static void cover(luge_span *span, luge_span more)
{
    if (luge_span_bytes(*span) == 0) {
        *span = more;
    } else if (luge_span_bytes(more) > 0) {
        *span = (luge_span){luge_min(span->start, more.start), luge_max(span->end, more.end)};
    }
}

void luge_weaks_add(luge_weaks *weaks, luge_object *weak)
{
    if (!luge_worklist_try_push(&weaks->listed, weak)) {
        cover(&weaks->unlisted, (luge_span){(uintptr_t)weak, (uintptr_t)(weak + 1)});
    }
}

void luge_weaks_move(luge_weaks *to, luge_weaks *from)
{
    for (size_t index = 0; index < from->listed.count; index++) {
        luge_weaks_add(to, from->listed.items[index]);
    }
    cover(&to->unlisted, from->unlisted);
    luge_weaks_forget(from);
}

void luge_weaks_forget(luge_weaks *weaks)
{
    weaks->listed.count = 0;
    weaks->unlisted = (luge_span){0};
}
