/* Which neighbouring steps share a handler: any leader, with any follower after it. */
#ifndef LUGE_VM_INTERPRETER_PAIRS_H
#define LUGE_VM_INTERPRETER_PAIRS_H

/* clang-format off */
#define LUGE_LEADERS(X)                                                                            \
    X(CONSTANT) X(MOVE) X(ADD_K) X(GET_FIELD)

#define LUGE_FOLLOWERS(X, FIRST)                                                                   \
    X(FIRST, MOVE) X(FIRST, GET_FIELD)
/* clang-format on */

#define LUGE_LEADER_NUMBER(NAME) LUGE_LEADER_##NAME,
#define LUGE_FOLLOWER_NUMBER(FIRST, NAME) LUGE_FOLLOWER_##NAME,
enum { LUGE_LEADERS(LUGE_LEADER_NUMBER) LUGE_LEADER_COUNT };
enum { LUGE_FOLLOWERS(LUGE_FOLLOWER_NUMBER, ) LUGE_FOLLOWER_COUNT };

#endif
