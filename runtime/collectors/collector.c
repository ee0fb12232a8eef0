#include "runtime/collectors/collector.h"

static const luge_collector *const COLLECTORS[] = {
#define LUGE_COLLECTOR(name) &luge_##name##_collector,
#include "runtime/collectors/collectors.def"
#undef LUGE_COLLECTOR
};

const luge_collector *luge_collector_at(size_t index)
{
    return index < sizeof COLLECTORS / sizeof(luge_collector *) ? COLLECTORS[index] : NULL;
}

bool luge_collector_accepts(const luge_collector *collector, uint64_t program_flags,
                            luge_error *error)
{
    if ((program_flags & LUGE_USES_ORDER) != 0 && !collector->keeps_order) {
        return luge_fail(error,
                         "the program calls `before`, but `%s` does not keep objects in order",
                         collector->name);
    }
    return true;
}
