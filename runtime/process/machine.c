#include "runtime/machine.h"

#include "runtime/process/cgroup.h"

#include <sched.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

/* As many as Linux can be built for. */
enum { MOST_PROCESSORS = 8192 };

static const luge_cgroup_paths CGROUPS = {"/proc/self/cgroup", "/sys/fs/cgroup"};

static size_t lower(size_t left, size_t right)
{
    return left < right ? left : right;
}

static size_t page_bytes(void)
{
    return (size_t)sysconf(_SC_PAGESIZE);
}

size_t luge_machine_memory_bytes(void)
{
    size_t installed_bytes = (size_t)sysconf(_SC_PHYS_PAGES) * page_bytes();
    return lower(installed_bytes, luge_cgroup_memory_bytes(&CGROUPS));
}

size_t luge_machine_cores(void)
{
    cpu_set_t mask[MOST_PROCESSORS / CPU_SETSIZE];
    if (sched_getaffinity(0, sizeof mask, mask) != 0) {
        return 1;
    }
    return lower((size_t)CPU_COUNT_S(sizeof mask, mask), luge_cgroup_cores(&CGROUPS));
}

size_t luge_machine_free_address_bytes(void)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) {
        return SIZE_MAX;
    }
    char sizes[64];
    luge_read_kernel_file("/proc/self/statm", sizes, sizeof sizes);
    size_t mapped_bytes = strtoull(sizes, NULL, 10) * page_bytes();
    return limit.rlim_cur - lower(mapped_bytes, limit.rlim_cur);
}
