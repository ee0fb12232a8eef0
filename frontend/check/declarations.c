/* Declares a file's names, and resolves all that can be known without looking into a body. */
#include "frontend/check/checker.h"

#include <string.h>

static luge_bound resolve_bound(luge_checker *checker, luge_name written)
{
    for (unsigned bound = LUGE_BOUND_HASH; bound <= LUGE_BOUND_REF; bound++) {
        if (strcmp(luge_bounds[bound].name, written.text) == 0) {
            return (luge_bound)bound;
        }
    }
    luge_help(luge_reject(checker, written.span, "unknown bound `%s`", written.text),
              "the bounds are `Hash`, `Ord` and `Ref`");
    return LUGE_BOUND_NONE;
}

static void declare_type_parameters(luge_checker *checker, luge_type_parameters *parameters)
{
    for (size_t index = 0; index < parameters->count; index++) {
        luge_type_parameter *parameter = &parameters->items[index];
        parameter->index = (uint32_t)index;
        parameter->type = luge_parameter_type(checker->types, parameter);
        if (parameter->written_bound.text != NULL) {
            parameter->bound = resolve_bound(checker, parameter->written_bound);
            /* What was meant is unknown, so no use of the parameter can be judged. */
            if (parameter->bound == LUGE_BOUND_NONE) {
                parameter->type = luge_invalid(checker);
            }
        }
        size_t first = 0;
        while (parameters->items[first].name.text != parameter->name.text) {
            first++;
        }
        if (first < index) {
            luge_reject_duplicate(checker, "type parameter", parameter->name, checker->file,
                                  parameters->items[first].name);
        }
    }
}

/* Adds a field, variant or method, each of which starts with its name. */
static void declare_member(luge_checker *checker, luge_map *members, luge_name *member,
                           const char *what)
{
    size_t name_bytes = strlen(member->text);
    const luge_name *earlier = luge_map_get(members, member->text, name_bytes);
    if (earlier != NULL) {
        luge_reject_duplicate(checker, what, *member, checker->file, *earlier);
    } else {
        luge_map_set(checker->arena, members, member->text, name_bytes, member);
    }
}

static void declare_type(luge_checker *checker, luge_type_declaration *type)
{
    luge_declare_symbol(checker, (luge_symbol){LUGE_SYMBOL_TYPE, type->name,
                                               .is_public = type->is_public, .type = type});
    declare_type_parameters(checker, &type->type_parameters);
    for (size_t index = 0; index < type->fields.count; index++) {
        declare_member(checker, &type->members, &type->fields.items[index].name, "field");
    }
    for (size_t index = 0; index < type->variants.count; index++) {
        declare_member(checker, &type->members, &type->variants.items[index].name, "variant");
    }
}

void luge_declare_names(luge_checker *checker, luge_file *file)
{
    for (size_t index = 0; index < file->imports.count; index++) {
        const luge_import *import = &file->imports.items[index];
        luge_declare_symbol(
            checker, (luge_symbol){LUGE_SYMBOL_MODULE, import->name, .module = import->file});
    }
    for (size_t index = 0; index < file->types.count; index++) {
        declare_type(checker, file->types.items[index]);
    }
    for (size_t index = 0; index < file->functions.count; index++) {
        const luge_function_declaration *function = file->functions.items[index];
        if (function->impl == NULL) {
            luge_declare_symbol(checker, (luge_symbol){LUGE_SYMBOL_FUNCTION, function->name,
                                                       .is_public = function->is_public,
                                                       .function = function});
        }
    }
    for (size_t index = 0; index < file->globals.count; index++) {
        const luge_global_declaration *global = file->globals.items[index];
        luge_declare_symbol(checker,
                            (luge_symbol){LUGE_SYMBOL_GLOBAL, global->name,
                                          .is_public = global->is_public, .global = global});
    }
}

static void resolve_fields(luge_checker *checker, luge_field_declarations *fields)
{
    for (size_t index = 0; index < fields->count; index++) {
        luge_field_declaration *field = &fields->items[index];
        field->type = luge_resolve_value_type(checker, field->written, "field");
    }
}

void luge_resolve_signature(luge_checker *checker, luge_function_declaration *function)
{
    function->index = checker->program->function_count++;
    if (function->is_extern) {
        luge_resolve_extern(checker, function);
    } else {
        function->result = luge_resolve_result(checker, function->written_result);
    }
    size_t count = function->parameters.count;
    const luge_source_type **parts =
        LUGE_NEW_MANY(checker->arena, const luge_source_type *, count + 1);
    for (size_t index = 0; index < count; index++) {
        luge_variable *parameter = function->parameters.items[index];
        if (parameter->written == NULL) {
            parameter->type = function->self_type;
        } else if (!function->is_extern) {
            parameter->type = luge_resolve_value_type(checker, parameter->written, "parameter");
        }
        parts[index] = parameter->type;
    }
    parts[count] = function->result;
    function->type =
        luge_compound_type(checker->types, LUGE_SOURCE_FUNCTION, NULL, parts, count + 1);
}

/* ---- impl ---- */

typedef struct impl_target {
    luge_map *methods;           /* NULL if the `impl` is faulty */
    luge_type_declaration *type; /* NULL for the library's `impl str` and `impl [T]` */
} impl_target;

static bool names_type_parameters(luge_checker *checker, const luge_written_type *impl,
                                  const luge_type_declaration *type)
{
    if (impl->parts.count != type->type_parameters.count) {
        luge_note_declaration(
            luge_reject_type_argument_count(checker, impl, type->type_parameters.count), type->file,
            type->name);
        return false;
    }
    for (size_t index = 0; index < impl->parts.count; index++) {
        const luge_written_type *part = impl->parts.items[index];
        if (!luge_is_bare_name(part) ||
            luge_find_basic_type(checker, part->path.name.text) != NULL) {
            luge_help(luge_reject(checker, part->span, "expected a name for a type parameter"),
                      "an `impl` is for every instance of its type, as in `impl Pair<A, B>`");
            return false;
        }
    }
    return true;
}

static impl_target find_impl_target(luge_checker *checker, const luge_written_type *impl)
{
    bool is_basic = luge_is_bare_name(impl) &&
                    luge_find_symbol(checker, impl->path.name.text) == NULL &&
                    luge_find_basic_type(checker, impl->path.name.text) != NULL;
    bool is_declared = impl->kind == LUGE_WRITTEN_NAMED && !is_basic;
    if (!is_declared && checker->file->is_library) {
        return (impl_target){is_basic ? &checker->str_methods : &checker->array_methods, NULL};
    }
    luge_type_declaration *type = is_declared ? luge_find_type(checker, &impl->path) : NULL;
    if (!is_declared || (type != NULL && type->file->scope != checker->file->scope)) {
        luge_reject(checker, impl->span, "an `impl` is for a struct or enum of the same file");
        return (impl_target){0};
    }
    if (type == NULL || !names_type_parameters(checker, impl, type)) {
        return (impl_target){.type = type};
    }
    return (impl_target){&type->methods, type};
}

/* Puts the type parameters that the `impl` names before the method's own. */
static void inherit_type_parameters(luge_checker *checker, luge_function_declaration *method,
                                    const luge_type_declaration *type)
{
    luge_type_parameters all = {0};
    for (size_t index = 0; index < method->impl->parts.count; index++) {
        luge_type_parameter parameter = {.name = method->impl->parts.items[index]->path.name};
        parameter.bound = type == NULL ? LUGE_BOUND_NONE : type->type_parameters.items[index].bound;
        LUGE_PUSH(checker->arena, &all, parameter);
    }
    for (size_t index = 0; index < method->type_parameters.count; index++) {
        LUGE_PUSH(checker->arena, &all, method->type_parameters.items[index]);
    }
    method->type_parameters = all;
}

static void declare_function(luge_checker *checker, luge_function_declaration *function,
                             const luge_type_declaration *owner)
{
    if (function->impl != NULL) {
        inherit_type_parameters(checker, function, owner);
    }
    declare_type_parameters(checker, &function->type_parameters);
    checker->type_parameters = &function->type_parameters;
    if (owner != NULL) {
        function->self_type = luge_generic_type(checker, owner, &function->type_parameters);
    } else if (function->impl != NULL) {
        function->self_type = luge_resolve_type(checker, function->impl);
    }
    luge_resolve_signature(checker, function);
}

static void declare_method(luge_checker *checker, luge_function_declaration *method,
                           impl_target target)
{
    if (target.methods == NULL) {
        /* Without a type for `self` nothing in it can be judged, nor can a call of it. */
        method->is_damaged = true;
        if (target.type != NULL) {
            target.type->has_faulty_impl = true;
        }
        return;
    }
    declare_function(checker, method, target.type);
    declare_member(checker, target.methods, &method->name, "method");
    const luge_variant_declaration *variant =
        target.type == NULL ? NULL : luge_find_variant(target.type, method->name.text);
    if (variant != NULL && !method->has_self) {
        luge_reject_duplicate(checker, "name", method->name, checker->file, variant->name);
    }
}

void luge_declare_types(luge_checker *checker, luge_file *file)
{
    checker->last_extern = (luge_position){0};
    for (size_t index = 0; index < file->types.count; index++) {
        luge_type_declaration *type = file->types.items[index];
        checker->type_parameters = &type->type_parameters;
        resolve_fields(checker, &type->fields);
        for (size_t variant = 0; variant < type->variants.count; variant++) {
            resolve_fields(checker, &type->variants.items[variant].payload);
        }
    }
    for (size_t index = 0; index < file->functions.count; index++) {
        if (file->functions.items[index]->impl == NULL) {
            declare_function(checker, file->functions.items[index], NULL);
        }
    }

    /* The methods are in the order of their `impl`s. */
    size_t next = 0;
    for (size_t index = 0; index < file->impls.count; index++) {
        const luge_written_type *impl = file->impls.items[index];
        checker->type_parameters = NULL;
        impl_target target = find_impl_target(checker, impl);
        for (; next < file->functions.count; next++) {
            luge_function_declaration *function = file->functions.items[next];
            if (function->impl == impl) {
                declare_method(checker, function, target);
            } else if (function->impl != NULL) {
                break;
            }
        }
    }
}
