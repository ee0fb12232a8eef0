#include "runtime/process/output.h"

#include "runtime/process.h"
#include "support/error.h"

#include <ctype.h>
#include <errno.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdio_ext.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { BUFFER_BYTES = 64 * 1024, RETRY_US = 1000, PATIENCE_RETRIES = 250 };

/* Each filling of the buffer has a number. Text that went into the current one is not out yet. */
static _Atomic uint64_t current_filling = 1;
static _Atomic uint64_t last_filling_of_ended_threads;
static _Thread_local uint64_t last_own_filling __attribute__((tls_model("initial-exec")));

static atomic_bool is_closing;
static int write_error; /* the errno of the write that failed; guarded by the lock of `stdout` */

void luge_output_start(void)
{
    static char buffer[BUFFER_BYTES];
    setvbuf(stdout, buffer, isatty(STDOUT_FILENO) ? _IOLBF : _IOFBF, sizeof buffer);
}

/* ---- Printing ---- */

static void note_error(void)
{
    if (write_error == 0 && ferror_unlocked(stdout)) {
        write_error = errno != 0 ? errno : EIO;
    }
}

/* Releases the lock of `stdout`, and ends the program if there is no point in printing more. */
static void unlock_and_check(void)
{
    note_error();
    bool has_failed = write_error != 0;
    funlockfile(stdout);
    if (has_failed) {
        luge_process_exit(EXIT_SUCCESS);
    }
}

static void write_locked(const char *bytes, size_t size_bytes, bool ends_line)
{
    size_t unless_written_bytes = __fpending(stdout) + size_bytes + ends_line;
    fwrite_unlocked(bytes, 1, size_bytes, stdout);
    if (ends_line) {
        putc_unlocked('\n', stdout);
    }
    if (__fpending(stdout) != unless_written_bytes) {
        current_filling++;
    }
    last_own_filling = __fpending(stdout) == 0 ? 0 : current_filling;
}

void luge_output_write(const char *bytes, size_t size_bytes, bool ends_line)
{
    while (is_closing) {
        pause();
    }
    flockfile(stdout);
    write_locked(bytes, size_bytes, ends_line);
    unlock_and_check();
}

bool luge_output_try_write(const char *bytes, size_t size_bytes, bool ends_line)
{
    if (is_closing || ftrylockfile(stdout) != 0) {
        return false;
    }
    bool fits = !__flbf(stdout) && __fpending(stdout) + size_bytes + 1 < __fbufsize(stdout);
    if (fits) {
        write_locked(bytes, size_bytes, ends_line);
    }
    unlock_and_check();
    return fits;
}

void luge_output_flush(void)
{
    flockfile(stdout);
    fflush_unlocked(stdout);
    current_filling++;
    unlock_and_check();
}

/* ---- The end ---- */

void luge_output_leave_thread(void)
{
    uint64_t latest = last_filling_of_ended_threads;
    while (
        latest < last_own_filling &&
        !atomic_compare_exchange_weak(&last_filling_of_ended_threads, &latest, last_own_filling)) {
    }
}

static bool holds_own_output(void)
{
    return last_own_filling == current_filling || last_filling_of_ended_threads == current_filling;
}

static bool lock_unless_stuck(bool keeps_own_output)
{
    int retries = 0;
    while (ftrylockfile(stdout) != 0) {
        if (retries < PATIENCE_RETRIES) {
            retries++;
        } else if (!keeps_own_output || !holds_own_output()) {
            return false;
        }
        usleep(RETRY_US);
    }
    return true;
}

luge_output_end luge_output_close(bool keeps_own_output)
{
    is_closing = true;
    if (!lock_unless_stuck(keeps_own_output)) {
        return LUGE_OUTPUT_STUCK;
    }
    errno = 0;
    fflush_unlocked(stdout);
    note_error();
    if (write_error == 0 || write_error == EPIPE) {
        return LUGE_OUTPUT_DELIVERED;
    }
    luge_report("error: cannot write to standard output: %s", strerror(write_error));
    return LUGE_OUTPUT_FAILED;
}

/* ---- Unbuffered writes ---- */

bool luge_write_all(int file, const char *bytes, size_t size_bytes)
{
    while (size_bytes != 0) {
        ssize_t count = write(file, bytes, size_bytes);
        if (count >= 0) {
            bytes += count;
            size_bytes -= (size_t)count;
        } else if (errno != EINTR) {
            return false;
        }
    }
    return true;
}

/* If standard error cannot be written there is nowhere to say so. */
void luge_report_line(const char *prefix, const char *bytes, size_t size_bytes)
{
    char line[PIPE_BUF]; /* a write of this size is never interleaved with another */
    size_t prefix_bytes = strlen(prefix);
    if (prefix_bytes + size_bytes < sizeof line) {
        char *end = mempcpy(stpcpy(line, prefix), bytes, size_bytes);
        *end = '\n';
        luge_write_all(STDERR_FILENO, line, prefix_bytes + size_bytes + 1);
        return;
    }
    luge_write_all(STDERR_FILENO, prefix, prefix_bytes);
    luge_write_all(STDERR_FILENO, bytes, size_bytes);
    luge_write_all(STDERR_FILENO, "\n", 1);
}

void luge_report(const char *format, ...)
{
    char line[LUGE_ERROR_CAPACITY];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    size_t size_bytes = strlen(line);
    for (size_t index = 0; index < size_bytes; index++) {
        if (iscntrl((unsigned char)line[index])) {
            line[index] = '?';
        }
    }
    luge_report_line("", line, size_bytes);
}
