/* How a program starts and ends: arguments, signals, exit and panics. */
#ifndef LUGE_RUNTIME_PROCESS_H
#define LUGE_RUNTIME_PROCESS_H

#include "runtime/thread.h"

enum { LUGE_STATUS_USAGE = 2, LUGE_STATUS_PANIC = 101 };

/* Keeps the program's arguments, and sets up standard output and the signal handlers. */
void luge_process_start(int argument_count, char **arguments);

/* Lets the calling thread survive the overflow of its stack for long enough to panic, using
 * `signal_stack` until the thread ends. */
void luge_process_enter_thread(void *signal_stack, size_t size_bytes);

/* Releases what the built-in functions keep for the calling thread, which is about to end. */
void luge_process_leave_thread(void);

/* Flushes standard output and ends the process, without waiting for other threads. If the output
 * could not be written, says so and fails. */
_Noreturn void luge_process_exit(int status);

/* Flushes standard output, prints "panic: ", the message and a backtrace, and ends the process
 * with LUGE_STATUS_PANIC. Safe in any thread, also during a collection. Never collects. */
_Noreturn void luge_panic(const char *format, ...) __attribute__((format(printf, 1, 2)));

#endif
