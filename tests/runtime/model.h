/* A random graph that is built twice: in the heap, and as plain C data that no collector touches.
 * Nodes are numbered in the order of their allocation. */
#ifndef LUGE_TESTS_RUNTIME_MODEL_H
#define LUGE_TESTS_RUNTIME_MODEL_H

#include "tests/runtime/harness.h"

typedef struct model_node {
    uint32_t type;
    size_t length; /* of an array */
    size_t edge_count;
    size_t *edges;
    luge_object *address; /* where the last check found it; NULL if it is unreachable */
    size_t rank;          /* its place by address then, from 1; 0 if it is newer */
} model_node;

typedef struct model {
    uint64_t seed;
    model_node *nodes; /* 0 stands for nil, and 1 for a static object */
    size_t node_count;
    size_t roots[ROOT_COUNT];
} model;

/* An empty graph with room for `step_count` steps in all. */
model model_new(uint64_t seed, size_t step_count);

/* Frees the C side of the graph. */
void model_free(model *graph);

/* Allocates, links and drops nodes at random, on both sides. May collect. */
void model_mutate(model *graph, size_t step_count);

/* Fails unless the heap holds the same graph, with the same contents, and in order if the
 * collector promises that. Returns the bytes of the reachable nodes. */
size_t model_check(model *graph);

/* Right after a full collection: the same, and fails unless nothing else survived,
 * exactly the weak references to unreachable nodes are nil, and no gap is left, each as far as the
 * collector promises it. */
void model_check_compact(model *graph);

#endif
