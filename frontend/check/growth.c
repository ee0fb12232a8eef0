/* Finds generics that would be instantiated without end.
 *
 * Each use of a generic makes types *flow* from the type parameters that its type arguments
 * mention to the parameters that they are given for. A flow *grows* unless the argument is the
 * bare parameter. Instantiation is endless exactly when a growing flow lies on a cycle, which is
 * when both its ends are in one strongly connected component. Those are found as Kosaraju did. */
#include "frontend/check/checker.h"

enum { FORWARD, BACKWARD, DIRECTION_COUNT };

typedef struct luge_flow {
    uint32_t ends[DIRECTION_COUNT]; /* the type's index of the parameter that each way starts at */
    struct luge_flow *next[DIRECTION_COUNT];
    const luge_source_type *argument;
    const luge_type_parameter *parameter;
    const char *owner;
    const luge_file *file;
    luge_span span;
} luge_flow;

typedef struct vertex {
    luge_flow *untried[DIRECTION_COUNT];
    bool is_seen[DIRECTION_COUNT];
    bool is_reported;
    struct vertex *parent; /* in the current walk */
    struct vertex *component;
    struct vertex *finished_before;
} vertex;

static void record_mentions(luge_checker *checker, const luge_source_type *part, luge_flow *flow)
{
    if (part->kind == LUGE_SOURCE_PARAMETER) {
        flow->ends[FORWARD] = part->index;
        LUGE_PUSH(checker->arena, &checker->flows, *flow);
    }
    for (size_t index = 0; part->is_generic && index < part->part_count; index++) {
        record_mentions(checker, part->parts[index], flow);
    }
}

void luge_record_flow(luge_checker *checker, const luge_source_type *argument,
                      const luge_type_parameter *parameter, const char *owner, luge_span span)
{
    luge_flow flow = {.ends[BACKWARD] = parameter->type->index,
                      .argument = argument,
                      .parameter = parameter,
                      .owner = owner,
                      .file = checker->file,
                      .span = span};
    record_mentions(checker, argument, &flow);
}

/* Visits, depth first, all that `root` reaches and no earlier walk in this direction did. A forward
 * walk adds them to `*finished`, the last to finish first; a backward one makes them a component.
 */
static void walk(vertex *vertices, vertex *root, unsigned direction, vertex **finished)
{
    vertex *current = root->is_seen[direction] ? NULL : root;
    root->parent = NULL;
    while (current != NULL) {
        current->is_seen[direction] = true;
        luge_flow *flow = current->untried[direction];
        if (flow != NULL) {
            current->untried[direction] = flow->next[direction];
            vertex *target = &vertices[flow->ends[1 - direction]];
            if (!target->is_seen[direction]) {
                target->parent = current;
                current = target;
            }
            continue;
        }
        if (direction == FORWARD) {
            current->finished_before = *finished;
            *finished = current;
        } else {
            current->component = root;
        }
        current = current->parent;
    }
}

static vertex *find_components(luge_checker *checker)
{
    vertex *vertices = LUGE_NEW_MANY(checker->arena, vertex, checker->types->count);
    for (size_t index = 0; index < checker->flows.count; index++) {
        luge_flow *flow = &checker->flows.items[index];
        for (unsigned direction = 0; direction < DIRECTION_COUNT; direction++) {
            flow->next[direction] = vertices[flow->ends[direction]].untried[direction];
            vertices[flow->ends[direction]].untried[direction] = flow;
        }
    }
    vertex *finished = NULL;
    for (size_t index = 0; index < checker->flows.count; index++) {
        walk(vertices, &vertices[checker->flows.items[index].ends[FORWARD]], FORWARD, &finished);
    }
    for (vertex *root = finished; root != NULL; root = root->finished_before) {
        walk(vertices, root, BACKWARD, NULL);
    }
    return vertices;
}

static void report(luge_checker *checker, const luge_flow *flow)
{
    luge_diagnostic *error = luge_diagnose(checker->diagnostics, &flow->file->source, flow->span,
                                           "`%s` would be instantiated without end", flow->owner);
    luge_help(error, "here its `%s` is `%s`, and each instance leads back here with a larger type",
              flow->parameter->name.text,
              luge_spell_type_in(checker->arena, flow->argument, flow->file));
}

void luge_check_growth(luge_checker *checker)
{
    vertex *vertices = find_components(checker);
    for (size_t index = 0; index < checker->flows.count; index++) {
        const luge_flow *flow = &checker->flows.items[index];
        vertex *component = vertices[flow->ends[FORWARD]].component;
        if (flow->argument->kind != LUGE_SOURCE_PARAMETER &&
            component == vertices[flow->ends[BACKWARD]].component && !component->is_reported) {
            component->is_reported = true;
            report(checker, flow);
        }
    }
}
