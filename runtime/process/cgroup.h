/* The limits that Linux's control groups, of either version, put on this process. */
#ifndef LUGE_RUNTIME_PROCESS_CGROUP_H
#define LUGE_RUNTIME_PROCESS_CGROUP_H

#include <stddef.h>

/* Where the kernel describes the groups. */
typedef struct luge_cgroup_paths {
    const char *membership; /* the file that lists the process's groups */
    const char *mount;      /* the folder of the hierarchy, or of one for each controller */
} luge_cgroup_paths;

/* The lowest limit on memory of the process's group and those above it, or SIZE_MAX. */
size_t luge_cgroup_memory_bytes(const luge_cgroup_paths *paths);

/* The same for the quota of processor time, rounded up to whole cores. */
size_t luge_cgroup_cores(const luge_cgroup_paths *paths);

/* Reads the start of a file of the kernel into `text`, with a NUL after it. A file that cannot be
 * read counts as empty. */
void luge_read_kernel_file(const char *path, char *text, size_t capacity_bytes);

#endif
