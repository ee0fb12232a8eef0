/* The collector's own threads. They start when they are first needed, and sleep between tasks.
 * Only the thread that has stopped the world calls these. */
#ifndef LUGE_RUNTIME_WORKERS_H
#define LUGE_RUNTIME_WORKERS_H

#include <stddef.h>

/* How many threads can share a task, the caller included. It is what `threads` or the machine
 * allows, less any that could not be started. */
size_t luge_workers_count(void);

/* Runs `task` on the calling thread as worker 0, and on each other worker that wakes before that
 * call has returned. So the task must be one that any number of workers can finish. */
void luge_workers_run(void (*task)(void *context, size_t worker), void *context);

/* Lets others run, in a loop that waits for another worker. `*attempts` starts at 0. */
void luge_workers_relax(unsigned *attempts);

/* Ends the workers. */
void luge_workers_stop(void);

#endif
