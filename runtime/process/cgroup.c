#include "runtime/process/cgroup.h"

#include <fcntl.h>
#include <limits.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MEMBERSHIP_BYTES = 8192, VALUE_BYTES = 64 };

/* Reads one group's limit from its folder: SIZE_MAX if it has none. */
typedef size_t limit_reader(const char *folder, bool is_version_2);

void luge_read_kernel_file(const char *path, char *text, size_t capacity_bytes)
{
    ssize_t count = 0;
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file >= 0) {
        count = read(file, text, capacity_bytes - 1);
        close(file);
    }
    text[count < 0 ? 0 : count] = '\0';
}

/* The positive number in a file's first or second column, or SIZE_MAX: "no limit" is spelt "max"
 * or "-1". */
static size_t read_number(const char *folder, const char *name, bool in_second_column)
{
    char path[PATH_MAX + VALUE_BYTES];
    char text[VALUE_BYTES];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    luge_read_kernel_file(path, text, sizeof text);
    long long number = strtoll(in_second_column ? strchrnul(text, ' ') : text, NULL, 10);
    return number > 0 ? (size_t)number : SIZE_MAX;
}

static size_t read_memory_bytes(const char *folder, bool is_version_2)
{
    return read_number(folder, is_version_2 ? "memory.max" : "memory.limit_in_bytes", false);
}

static size_t read_cores(const char *folder, bool is_version_2)
{
    size_t quota_us = read_number(folder, is_version_2 ? "cpu.max" : "cpu.cfs_quota_us", false);
    if (quota_us == SIZE_MAX) {
        return SIZE_MAX;
    }
    size_t period_us =
        read_number(folder, is_version_2 ? "cpu.max" : "cpu.cfs_period_us", is_version_2);
    return period_us == SIZE_MAX ? SIZE_MAX : (quota_us - 1) / period_us + 1;
}

static bool lists(char *names, const char *wanted)
{
    while (names != NULL) {
        if (strcmp(strsep(&names, ","), wanted) == 0) {
            return true;
        }
    }
    return false;
}

/* Finds the process's group among lines of the form "ID:CONTROLLERS:GROUP". A line of version 1
 * names the controller, and wins over that of version 2, which names none. */
static const char *find_group(char *lines, const char *controller, bool *is_version_2)
{
    const char *unified_group = NULL;
    while (lines != NULL) {
        char *rest = strsep(&lines, "\n");
        strsep(&rest, ":");
        char *controllers = strsep(&rest, ":");
        if (rest != NULL && controllers[0] == '\0') {
            unified_group = rest;
        } else if (rest != NULL && lists(controllers, controller)) {
            *is_version_2 = false;
            return rest;
        }
    }
    *is_version_2 = true;
    return unified_group;
}

/* Climbing to the top also serves a container that sees its own group mounted there. */
static size_t lowest_limit(const luge_cgroup_paths *paths, const char *controller,
                           limit_reader *read_limit)
{
    char lines[MEMBERSHIP_BYTES];
    luge_read_kernel_file(paths->membership, lines, sizeof lines);
    bool is_version_2 = false;
    const char *group = find_group(lines, controller, &is_version_2);
    if (group == NULL) {
        return SIZE_MAX;
    }
    char folder[PATH_MAX];
    snprintf(folder, sizeof folder, "%s/%s", paths->mount, is_version_2 ? "." : controller);
    char *below_top = folder + strlen(folder);
    if (strcmp(group, "/") != 0) {
        snprintf(below_top, sizeof folder - strlen(folder), "%s", group);
    }
    size_t lowest = read_limit(folder, is_version_2);
    for (char *slash = strrchr(below_top, '/'); slash != NULL; slash = strrchr(below_top, '/')) {
        *slash = '\0';
        size_t limit = read_limit(folder, is_version_2);
        lowest = limit < lowest ? limit : lowest;
    }
    return lowest;
}

size_t luge_cgroup_memory_bytes(const luge_cgroup_paths *paths)
{
    return lowest_limit(paths, "memory", read_memory_bytes);
}

size_t luge_cgroup_cores(const luge_cgroup_paths *paths)
{
    return lowest_limit(paths, "cpu", read_cores);
}
