/* Arithmetic on constants, done while compiling. */
#ifndef LUGE_FRONTEND_LOWER_FOLD_H
#define LUGE_FRONTEND_LOWER_FOLD_H

#include "vm/bytecode.h"

/* Works out an instruction whose result is of this kind; one with a single operand ignores `b`.
 * Returns false for all but the plain cases of int and float arithmetic, which leaves panics,
 * infinities and NaNs to the engines. */
bool luge_fold(luge_opcode opcode, luge_type_kind kind, luge_constant a, luge_constant b,
               luge_constant *result);

#endif
