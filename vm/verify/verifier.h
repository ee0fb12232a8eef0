/* What the parts of the verifier share. Each check returns false after setting the error. */
#ifndef LUGE_VM_VERIFY_VERIFIER_H
#define LUGE_VM_VERIFY_VERIFIER_H

#include "support/error.h"
#include "vm/bytecode.h"

typedef struct luge_verifier {
    luge_module *module;
    const char *path;
    luge_error *error;
    luge_arena *scratch;
    /* What is being checked. A refusal names those that are set. */
    const luge_function *function;
    const luge_instruction *instruction;
    uint32_t text_line;
} luge_verifier;

/* Refuses the module for breaking `rule`, and returns false. */
bool luge_refuse(luge_verifier *verifier, const char *rule, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Makes `instruction` the one that is being checked. */
void luge_verifier_focus(luge_verifier *verifier, const luge_instruction *instruction);

/* Checks that the instruction has the parts of its form, and that all they name exists. */
bool luge_verify_form(luge_verifier *verifier);

/* Checks the types of an instruction whose form is right. */
bool luge_verify_types(luge_verifier *verifier);

/* Checks that a function, which is right in all else, assigns each register before reading it. */
bool luge_verify_initialisation(luge_verifier *verifier);

#endif
