/* What the parts of process.h share with each other and with the built-in functions. */
#ifndef LUGE_RUNTIME_PROCESS_INTERNAL_H
#define LUGE_RUNTIME_PROCESS_INTERNAL_H

#include <stddef.h>

typedef struct luge_arguments {
    int count;
    char **values;
} luge_arguments;

/* The arguments of the running program, without its name. */
extern luge_arguments luge_running_arguments;

/* Makes the calling thread the one that ends the process. If another was first, never returns. */
void luge_process_claim_end(void);

/* Like luge_panic, for a message that may be long or hold a NUL. `signal_context` is the
 * ucontext_t of the fault behind the panic, or NULL. */
_Noreturn void luge_panic_with(const char *message, size_t size_bytes, const void *signal_context);

/* Turns faults into panics, and the signals of failed writes into errors. */
void luge_signals_install(void);

#endif
