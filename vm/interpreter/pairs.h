/* Which neighbouring steps share a handler: any leader, with any follower after it.
 *
 * These are the kinds that ran most often in each place over bench/workloads. The handlers are
 * their product, so a new one costs build time and code. */
#ifndef LUGE_VM_INTERPRETER_PAIRS_H
#define LUGE_VM_INTERPRETER_PAIRS_H

/* clang-format off */
#ifdef LUGE_FEW_PAIRS
#define LUGE_LEADERS(X) X(CONSTANT) X(IF_EQUAL_K) X(NEW_2) X(GET_FIELD)
#define LUGE_FOLLOWERS(X, L) X(L, NEW_2) X(L, GET_FIELD) X(L, CALL_1) X(L, RETURN)
#else
#define LUGE_LEADERS(X)                                                                            \
    X(CONSTANT) X(MOVE) X(ADD) X(ADD_K) X(MULTIPLY_K) X(AND_K) X(FLOAT_ADD) X(FLOAT_SUBTRACT)      \
    X(FLOAT_MULTIPLY) X(IF_LESS_EQUAL) X(IF_EQUAL_K) X(IF_NOT_EQUAL_K) X(UNLESS_VARIANT) X(NEW_2)  \
    X(GET_FIELD) X(SET_FIELD) X(SET_REFERENCE_FIELD) X(GET_PAYLOAD) X(UNWRAP) X(GET_WORD)          \
    X(GET_BYTE) X(SET_WORD) X(GET_GLOBAL)

#define LUGE_FOLLOWERS(X, L)                                                                       \
    X(L, CONSTANT) X(L, MOVE) X(L, ADD) X(L, ADD_K) X(L, MULTIPLY_K) X(L, AND_K) X(L, FLOAT_ADD)   \
    X(L, FLOAT_SUBTRACT) X(L, FLOAT_MULTIPLY) X(L, JUMP) X(L, IF_NOT_EQUAL) X(L, IF_LESS)          \
    X(L, IF_LESS_EQUAL) X(L, IF_EQUAL_K) X(L, IF_NOT_EQUAL_K) X(L, UNLESS_VARIANT) X(L, NEW_2)     \
    X(L, GET_FIELD) X(L, SET_FIELD) X(L, SET_REFERENCE_FIELD) X(L, GET_PAYLOAD) X(L, UNWRAP)       \
    X(L, GET_WORD) X(L, SET_WORD) X(L, CALL_1) X(L, CALL_2) X(L, CALL_3) X(L, RETURN)
#endif
/* clang-format on */

#define LUGE_LEADER_NUMBER(NAME) LUGE_LEADER_##NAME,
#define LUGE_FOLLOWER_NUMBER(FIRST, NAME) LUGE_FOLLOWER_##NAME,
enum { LUGE_LEADERS(LUGE_LEADER_NUMBER) LUGE_LEADER_COUNT };
enum { LUGE_FOLLOWERS(LUGE_FOLLOWER_NUMBER, ) LUGE_FOLLOWER_COUNT };

#endif
