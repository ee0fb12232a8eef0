// Rewires a large directed graph, replaces its vertices, and searches it breadth first.
#include <gc.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

// A vertex that was replaced is retired, and lives until the searches have cut every edge to it.
typedef struct {
    long id, visit;
    bool retired;
    struct Edge *edges;
} Vertex;

typedef struct Edge {
    Vertex *target;
    long weight;
    struct Edge *next;
} Edge;

typedef struct Waiting {
    Vertex *vertex;
    long distance;
    struct Waiting *next;
} Waiting;

enum { MOST_EDGES = 6, SEARCH_SIZE = 12 };

static unsigned long seed = 42;

// A pseudo-random number from 0 to n - 1.
static long draw(long n)
{
    seed = (seed * 25214903917 + 11) & 0xffffffffffff;
    return (long)(seed >> 17) % n;
}

static long mix(long sum, long x)
{
    return (sum * 31 + x) & 0xffffffff;
}

static Vertex *new_vertex(long id)
{
    Vertex *vertex = GC_MALLOC(sizeof *vertex);
    *vertex = (Vertex){id, -1, false, NULL};
    return vertex;
}

static Waiting *new_waiting(Vertex *vertex, long distance)
{
    Waiting *waiting = GC_MALLOC(sizeof *waiting);
    *waiting = (Waiting){vertex, distance, NULL};
    return waiting;
}

// Adds an edge in front, and drops the oldest if that makes too many.
static void connect(Vertex *from, Vertex *to)
{
    Edge *edge = GC_MALLOC(sizeof *edge);
    *edge = (Edge){to, draw(100), from->edges};
    from->edges = edge;
    for (int count = 1; count < MOST_EDGES; count++) {
        edge = edge->next;
        if (edge == NULL) {
            return;
        }
    }
    edge->next = NULL;
}

// Visits the nearest vertices, links the start to the last of them, and sums their distances.
static long search(Vertex *start, long visit)
{
    Waiting *head = new_waiting(start, 0);
    Waiting *tail = head;
    long sum = 0;
    start->visit = visit;
    for (int count = 0; count < SEARCH_SIZE; count++) {
        Edge **link = &head->vertex->edges;
        for (Edge *edge = *link; edge != NULL; edge = edge->next) {
            Vertex *target = edge->target;
            if (target->retired) {
                *link = edge->next;
                continue;
            }
            link = &edge->next;
            if (target->visit != visit) {
                target->visit = visit;
                tail->next = new_waiting(target, head->distance + edge->weight);
                tail = tail->next;
            }
        }
        if (head->next == NULL) {
            break;
        }
        head = head->next;
        sum += head->distance + head->vertex->id;
    }
    connect(start, head->vertex);
    return sum;
}

static void run(long size, long steps)
{
    Vertex **vertices = GC_MALLOC(size * sizeof(Vertex *));
    for (long index = 0; index < size; index++) {
        vertices[index] = new_vertex(index);
    }
    for (long index = 0; index < size; index++) {
        for (int count = 0; count < 3; count++) {
            connect(vertices[index], vertices[draw(size)]);
        }
    }
    long sum = 0;
    for (long step = 0; step < steps; step++) {
        long index = draw(size);
        Vertex *vertex = vertices[index];
        long action = draw(32);
        if (action == 0) {
            sum = mix(sum, search(vertex, step));
        } else if (action < 5) {
            vertex->retired = true;
            vertex->edges = NULL;
            vertices[index] = new_vertex(size + step);
        } else {
            // Most edges are short, as in a road map or a social network.
            long reach = action < 12 ? size : 64;
            connect(vertex, vertices[(index + draw(reach)) % size]);
        }
    }
    printf("checksum %ld\n", sum);
}

int main(int argc, char **argv)
{
    if (argc != 3) {
        return 2;
    }
    GC_set_all_interior_pointers(0); // spares every object a padding byte
    GC_INIT();
    run(strtol(argv[1], NULL, 10), strtol(argv[2], NULL, 10));
}
