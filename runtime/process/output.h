/* Standard output and standard error. Nothing here touches the heap or collects.
 *
 * Output goes through C's `stdout`, and so keeps its order with what `extern` functions print.
 * When a write to it fails the process ends: quietly if the reader has gone, else with a message.
 */
#ifndef LUGE_RUNTIME_PROCESS_OUTPUT_H
#define LUGE_RUNTIME_PROCESS_OUTPUT_H

#include <stdbool.h>
#include <stddef.h>

/* Chooses how standard output is buffered. */
void luge_output_start(void);

/* Writes the bytes, and a newline if `ends_line`, in one piece among the threads. May block. */
void luge_output_write(const char *bytes, size_t size_bytes, bool ends_line);

/* Does the same if that cannot block. Otherwise does nothing, and returns false. */
bool luge_output_try_write(const char *bytes, size_t size_bytes, bool ends_line);

/* Writes out what is buffered. May block. */
void luge_output_flush(void);

/* Notes that the calling thread is ending, so that the exit waits for what it printed. */
void luge_output_leave_thread(void);

typedef enum luge_output_end {
    LUGE_OUTPUT_DELIVERED, /* or nobody reads it any more */
    LUGE_OUTPUT_FAILED,    /* and a message has said so */
    LUGE_OUTPUT_STUCK,     /* another thread is blocked in a write */
} luge_output_end;

/* Flushes for the last time, and keeps other threads from printing. If one of them is blocked in
 * a write, this gives up after a moment, unless `keeps_own_output` and the buffer holds text of the
 * calling thread or of one that has ended. */
luge_output_end luge_output_close(bool keeps_own_output);

/* Writes all the bytes to a file descriptor, or returns false and sets errno. May block. */
bool luge_write_all(int file, const char *bytes, size_t size_bytes);

/* Writes `prefix`, the bytes and a newline to standard error. Takes no lock and does not allocate,
 * so it serves a signal's handler too. May block. */
void luge_report_line(const char *prefix, const char *bytes, size_t size_bytes);

/* The same for a formatted line. A very long one is cut, and control characters become `?`. */
void luge_report(const char *format, ...) __attribute__((format(printf, 1, 2)));

#endif
