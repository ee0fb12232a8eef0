/* Infers the type arguments at one use of a generic function, struct or enum: first from the
 * expected type, then from the arguments, left to right. */
#ifndef LUGE_FRONTEND_CHECK_INFERENCE_H
#define LUGE_FRONTEND_CHECK_INFERENCE_H

#include "frontend/check/checker.h"

typedef struct luge_inference {
    luge_checker *checker;
    const luge_type_parameters *parameters;
    const luge_source_type **arguments; /* each is partial until it is known */
    LUGE_ARRAY(struct luge_untyped_argument) untyped;
    bool is_spoilt; /* an error was reported, which may be why an argument stays unknown */
} luge_inference;

/* Starts with every type argument unknown. */
luge_inference luge_inference_start(luge_checker *checker, const luge_type_parameters *parameters);

/* Learns what it can from `declared`, which mentions the parameters, being `actual`. */
void luge_infer_from(luge_inference *inference, const luge_source_type *declared,
                     const luge_source_type *actual);

/* Learns from the type that is expected of a function's result. */
void luge_infer_from_result(luge_inference *inference, const luge_function_declaration *function,
                            const luge_source_type *expected);

/* Checks an argument against its declared type, and learns from it. */
void luge_infer_from_argument(luge_inference *inference, const luge_source_type *declared,
                              luge_expression *argument, const luge_reason *reason);

/* Returns `declared` with the type arguments in it. If one is unknown or misses its bound,
 * reports that for the use of `owner` at `span`, and returns the invalid type. */
const luge_source_type *luge_inference_finish(luge_inference *inference,
                                              const luge_source_type *declared, const char *owner,
                                              luge_span span);

#endif
