/* Long array literals of objects, such as `[Point { x: 1, y: 2 }, Point { x: 3, y: 4 }, ...]`.
 *
 * Code for each element would take LLVM minutes. So elements that are built from literals alone,
 * and differ only in those, form a *table*: each literal's values become a column of data, and one
 * loop builds all the rows. Building such an element has no effect that a program can see, so it
 * may happen out of turn. */
#include "frontend/lower/lowering.h"

enum {
    /* An element of more expressions than this gets its own code. It is below the length of a long
     * array, so no table holds another. */
    LARGEST_SHAPE = LUGE_LONG_ARRAY - 1,
    FEWEST_ROWS = 8, /* fewer are shorter without a loop */
};

/* One expression of an element. Its parts follow it. */
typedef struct node {
    uint32_t kind;
    uint32_t type;
    uint32_t detail; /* the variant, the operator or the array's length */
    uint32_t member; /* which field of a struct it gives */
} node;

/* An element, taken apart in the order in which it is evaluated. */
typedef struct shape {
    node nodes[LARGEST_SHAPE];
    size_t node_count;
    const luge_expression *literals[LARGEST_SHAPE];
    size_t literal_count;
} shape;

/* The positions in the array of the elements that have one shape. */
typedef LUGE_ARRAY(uint32_t) table;

/* ---- Shapes ---- */

static bool take_apart(shape *found, const luge_expression *expression, uint32_t member);

static bool take_list_apart(shape *found, const luge_expressions *list)
{
    for (size_t index = 0; index < list->count; index++) {
        if (!take_apart(found, list->items[index], 0)) {
            return false;
        }
    }
    return true;
}

static bool take_fields_apart(shape *found, const luge_expression *record)
{
    for (size_t index = 0; index < record->record.fields.count; index++) {
        const luge_field_value *field = &record->record.fields.items[index];
        if (!take_apart(found, field->value, field->index)) {
            return false;
        }
    }
    return true;
}

/* Adds the expression to `found`. Returns false if it is too large, or not made of literals. */
static bool take_apart(shape *found, const luge_expression *expression, uint32_t member)
{
    if (found->node_count == LARGEST_SHAPE) {
        return false;
    }
    node *added = &found->nodes[found->node_count++];
    *added = (node){expression->kind, expression->type->index, 0, member};
    if (luge_is_literal(expression)) {
        found->literals[found->literal_count++] = expression;
        return true;
    }
    switch (expression->kind) {
    case LUGE_EXPRESSION_NIL:
        return true;
    case LUGE_EXPRESSION_WRAP:
        return take_apart(found, expression->operand, 0);
    case LUGE_EXPRESSION_UNARY:
        added->detail = expression->unary.operation;
        return take_apart(found, expression->unary.value, 0);
    case LUGE_EXPRESSION_ARRAY:
        added->detail = (uint32_t)expression->elements.count;
        return take_list_apart(found, &expression->elements);
    case LUGE_EXPRESSION_VARIANT:
        added->detail = expression->call.variant;
        return take_list_apart(found, &expression->call.arguments);
    case LUGE_EXPRESSION_STRUCT:
        return take_fields_apart(found, expression);
    default:
        return false;
    }
}

static bool find_shape(shape *found, const luge_expression *element)
{
    found->node_count = 0;
    found->literal_count = 0;
    return take_apart(found, element, 0);
}

/* ---- Columns and the loop ---- */

static luge_constant data_value(luge_module *module, const luge_expression *literal)
{
    if (literal->kind == LUGE_EXPRESSION_STRING) {
        size_t size_bytes = literal->string.size_bytes;
        const char *bytes = size_bytes > 0 ? literal->string.bytes : "";
        return (luge_constant){.integer = luge_module_string(module, bytes, size_bytes)};
    }
    return literal->kind == LUGE_EXPRESSION_FLOAT ? (luge_constant){.real = literal->real}
                                                  : (luge_constant){.integer = literal->integer};
}

/* Makes an array for each literal of the rows' shape, which is left in `found`, and after them one
 * of the rows' positions. */
static luge_register *make_columns(luge_body *body, const luge_expressions *elements,
                                   const table *rows, shape *found)
{
    luge_module *module = body->whole->module;
    find_shape(found, elements->items[rows->items[0]]);
    size_t last = found->literal_count;
    luge_constant *values = LUGE_NEW_MANY(module->arena, luge_constant, (last + 1) * rows->count);
    for (size_t row = 0; row < rows->count; row++) {
        find_shape(found, elements->items[rows->items[row]]);
        for (size_t column = 0; column < last; column++) {
            values[column * rows->count + row] = data_value(module, found->literals[column]);
        }
        values[last * rows->count + row].integer = rows->items[row];
    }

    luge_register *columns = LUGE_NEW_MANY(&body->out->scratch, luge_register, last + 1);
    for (size_t column = 0; column <= last; column++) {
        const luge_type *type = column < last ? luge_lower_type(body, found->literals[column]->type)
                                              : luge_basic_type(module, LUGE_TYPE_INT);
        columns[column] =
            luge_emit_data_array(body->out, type, &values[column * rows->count], rows->count);
    }
    return columns;
}

/* The loop's body is the code of the first row, with each literal read from its column. */
static void build_rows(luge_body *body, luge_register array, const luge_expressions *elements,
                       const table *rows, shape *found)
{
    luge_emitter *out = body->out;
    const luge_register *columns = make_columns(body, elements, rows, found);
    luge_register *cells = LUGE_NEW_MANY(&out->scratch, luge_register, found->literal_count + 1);
    luge_register row = luge_new_register(out, luge_basic_type(out->module, LUGE_TYPE_INT), NULL);
    luge_label round = luge_new_label(out);
    luge_emit_move(out, row, luge_emit_integer(out, LUGE_TYPE_INT, 0));
    luge_place_label(out, round);
    for (size_t column = 0; column <= found->literal_count; column++) {
        cells[column] = luge_read_storage(body, columns[column], row);
    }
    body->literals = cells;
    luge_register element = luge_lower_value(body, elements->items[rows->items[0]]);
    body->literals = NULL;
    luge_emit(out, LUGE_OP(SET), LUGE_OPERANDS(array, cells[found->literal_count], element));
    luge_increment(body, row);
    luge_register end = luge_emit_integer(out, LUGE_TYPE_INT, (int64_t)rows->count);
    luge_emit_jump_if(out, luge_apply_operator(body, LUGE_OPERATOR_LESS, row, end), true, round);
}

void luge_store_tables(luge_body *body, luge_register array, const luge_expressions *elements,
                       bool *is_stored)
{
    luge_arena *scratch = &body->out->scratch;
    shape *found = LUGE_NEW(scratch, shape);
    luge_map by_shape = {0};
    LUGE_ARRAY(table *) tables = {0};
    for (uint32_t position = 0; position < elements->count; position++) {
        if (is_stored[position] || !find_shape(found, elements->items[position])) {
            continue;
        }
        size_t key_bytes = found->node_count * sizeof(node);
        table *rows = luge_map_get(&by_shape, found->nodes, key_bytes);
        if (rows == NULL) {
            rows = LUGE_NEW(scratch, table);
            luge_map_set(scratch, &by_shape, found->nodes, key_bytes, rows);
            LUGE_PUSH(scratch, &tables, rows);
        }
        LUGE_PUSH(scratch, rows, position);
    }

    for (size_t index = 0; index < tables.count; index++) {
        const table *rows = tables.items[index];
        if (rows->count < FEWEST_ROWS) {
            continue;
        }
        build_rows(body, array, elements, rows, found);
        for (size_t row = 0; row < rows->count; row++) {
            is_stored[rows->items[row]] = true;
        }
    }
}
