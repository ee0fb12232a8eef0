#include "cli/output.h"

#include "cli/commands.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static int report_unwritable(const char *path, int reason)
{
    return luge_report_failure("cannot write '%s': %s", path, strerror(reason));
}

static int refuse_source(const char *path)
{
    return luge_report_usage("build",
                             "the output would replace the source file '%s'; "
                             "name another with -o",
                             path);
}

/* The source that is the same file as `file`, by whatever link or path, or NULL. */
static const char *find_source(const luge_source_paths *sources, const struct stat *file)
{
    for (size_t i = 0; i < sources->count; i++) {
        struct stat source;
        if (stat(sources->items[i], &source) == 0 && source.st_dev == file->st_dev &&
            source.st_ino == file->st_ino) {
            return sources->items[i];
        }
    }
    return NULL;
}

static bool is_link(const char *path)
{
    struct stat file;
    return lstat(path, &file) == 0 && S_ISLNK(file.st_mode);
}

static int plan_rename(luge_output *output, luge_arena *arena)
{
    char target[PATH_MAX];
    if (is_link(output->path) && realpath(output->path, target) != NULL) {
        output->path = luge_arena_format(arena, "%s", target);
    }
    if (luge_has_suffix(output->path, ".luge")) {
        return luge_report_usage("build", "'%s' is the name of a source file; name another with -o",
                                 output->path);
    }
    output->folder = dirname(luge_arena_format(arena, "%s", output->path));
    return LUGE_EXIT_SUCCESS;
}

/* Standard output may be a file opened for appending, which must not be replaced. */
static bool is_standard_output(const char *path)
{
    return strcmp(path, "-") == 0 || strcmp(path, "/dev/stdout") == 0;
}

int luge_output_plan(luge_output *output, luge_arena *arena, const char *path,
                     const luge_source_paths *sources)
{
    *output = (luge_output){.path = path};
    struct stat file;
    if (is_standard_output(path)) {
        return LUGE_EXIT_SUCCESS;
    }
    if (stat(path, &file) != 0) {
        return errno == ENOENT ? plan_rename(output, arena) : report_unwritable(path, errno);
    }
    if (S_ISDIR(file.st_mode)) {
        return luge_report_failure("cannot write '%s': it is a folder; name a file with -o", path);
    }
    const char *source = find_source(sources, &file);
    if (source != NULL) {
        return refuse_source(source);
    }
    return S_ISREG(file.st_mode) ? plan_rename(output, arena) : LUGE_EXIT_SUCCESS;
}

int luge_output_rename(const luge_output *output, const char *product)
{
    if (rename(product, output->path) != 0) {
        return report_unwritable(output->path, errno);
    }
    return LUGE_EXIT_SUCCESS;
}

static bool copy(int from, int to)
{
    char block[1 << 16];
    ssize_t size_bytes = 0;
    while ((size_bytes = read(from, block, sizeof block)) > 0) {
        for (ssize_t done_bytes = 0; done_bytes < size_bytes;) {
            ssize_t written_bytes =
                write(to, block + done_bytes, (size_t)(size_bytes - done_bytes));
            if (written_bytes < 0) {
                return false;
            }
            done_bytes += written_bytes;
        }
    }
    return size_bytes == 0;
}

int luge_output_copy(const luge_output *output, int product)
{
    int file = is_standard_output(output->path) ? dup(STDOUT_FILENO)
                                                : open(output->path, O_WRONLY | O_CLOEXEC);
    if (file < 0) {
        return report_unwritable(output->path, errno);
    }
    int status = copy(product, file) ? LUGE_EXIT_SUCCESS : report_unwritable(output->path, errno);
    close(file);
    return status;
}
