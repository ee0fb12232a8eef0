#include "runtime/pages.h"

#include <sys/mman.h>
#include <unistd.h>

void *luge_pages_map(size_t size_bytes)
{
    void *start = mmap(NULL, size_bytes, PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    return start == MAP_FAILED ? NULL : start;
}

void luge_pages_unmap(void *start, size_t size_bytes)
{
    munmap(start, size_bytes);
}

/* Advice that is not taken costs time or memory but changes no result, so failure is ignored. */
static void advise(uintptr_t start, uintptr_t end, size_t unit_bytes, int advice)
{
    start = luge_align_up(start, unit_bytes);
    end = luge_align_down(end, unit_bytes);
    if (start < end) {
        madvise((void *)start, end - start, advice);
    }
}

void luge_pages_prefer_huge(uintptr_t start, uintptr_t end)
{
    advise(start, end, LUGE_HUGE_PAGE_BYTES, MADV_HUGEPAGE);
}

void luge_pages_prefer_small(uintptr_t start, uintptr_t end)
{
    advise(start, end, (size_t)sysconf(_SC_PAGESIZE), MADV_NOHUGEPAGE);
}

void luge_pages_release(uintptr_t start, uintptr_t end)
{
    advise(start, end, (size_t)sysconf(_SC_PAGESIZE), MADV_DONTNEED);
}
