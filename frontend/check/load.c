#include "frontend/check/load.h"

#include "frontend/library/library.h"
#include "frontend/syntax/parse.h"
#include "support/buffer.h"
#include "support/text.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

/* A file, and how far the walk over its imports has come. */
typedef struct visit {
    luge_file *file;
    struct visit *importer;
    size_t next_import;
    bool is_finished;
} visit;

/* What is the same for a file by whatever path it is reached. */
typedef struct identity {
    uint64_t device;
    uint64_t inode;
} identity;

typedef struct loader {
    luge_arena *arena;
    luge_program *program;
    luge_diagnostics *diagnostics;
    luge_names names;
    luge_map visits; /* by identity */
    bool is_fit;
    luge_error error; /* why the last file could not be read */
} loader;

static luge_file *parse_file(loader *load, const char *path, luge_text text, bool is_library)
{
    luge_file *file = LUGE_NEW(load->arena, luge_file);
    luge_span name = luge_module_name_in(path);
    file->name = luge_arena_copy(load->arena, path + name.start, name.end - name.start);
    file->source = (luge_source){path, text.bytes, (uint32_t)text.size_bytes, 0};
    file->is_library = is_library;
    load->is_fit &= luge_parse(load->arena, file, &load->names, load->diagnostics);
    return file;
}

static void finish_file(loader *load, luge_file *file)
{
    file->source.rank = (uint32_t)load->program->files.count;
    LUGE_PUSH(load->arena, &load->program->files, file);
}

/* The visit of the file at `path`, which is parsed if it is new. NULL if it cannot be read. */
static visit *open_file(loader *load, const char *path, visit *importer)
{
    struct stat status;
    if (stat(path, &status) != 0) {
        luge_fail(&load->error, "%s", strerror(errno));
        return NULL;
    }
    identity key = {status.st_dev, status.st_ino};
    visit *found = luge_map_get(&load->visits, &key, sizeof key);
    luge_text text;
    if (found == NULL && luge_text_read(load->arena, path, &text, &load->error)) {
        found = LUGE_NEW(load->arena, visit);
        *found = (visit){.file = parse_file(load, path, text, false), .importer = importer};
        luge_map_set(load->arena, &load->visits, &key, sizeof key, found);
    }
    return found;
}

static const char *path_from(const loader *load, const luge_file *importer, const char *path)
{
    const char *base = importer->source.path;
    const char *slash = strrchr(base, '/');
    if (path[0] == '/' || slash == NULL) {
        return path;
    }
    return luge_arena_format(load->arena, "%.*s/%s", (int)(slash - base), base, path);
}

static void report_cycle(loader *load, const visit *current, const luge_import *import)
{
    luge_diagnostic *error = luge_diagnose(load->diagnostics, &current->file->source,
                                           import->path_span, "this import closes a cycle");
    luge_buffer chain = {.arena = load->arena};
    luge_buffer_format(&chain, "`%s` is imported by ", import->file->source.path);
    for (; error != NULL && current->file != import->file; current = current->importer) {
        luge_buffer_format(&chain, "`%s`, which is imported by ", current->file->source.path);
    }
    luge_help(error, "%s`%s`", luge_buffer_text(&chain), import->file->source.path);
    load->is_fit = false;
}

/* Follows the next import of `current`, and returns the visit to go on with. */
static visit *follow_import(loader *load, visit *current)
{
    luge_import *import = &current->file->imports.items[current->next_import++];
    const char *path = path_from(load, current->file, import->path);
    size_t known_count = load->visits.count;
    visit *imported = open_file(load, path, current);
    if (imported == NULL) {
        luge_diagnose(load->diagnostics, &current->file->source, import->path_span,
                      "cannot read `%s`: %s", path, load->error.message);
        load->is_fit = false;
        return current;
    }
    import->file = imported->file;
    if (load->visits.count > known_count) {
        return imported;
    }
    if (!imported->is_finished) {
        report_cycle(load, current, import);
    }
    return current;
}

bool luge_load_files(luge_arena *arena, luge_program *program, const char *path,
                     luge_diagnostics *diagnostics)
{
    loader load = {.arena = arena, .program = program, .diagnostics = diagnostics, .is_fit = true};
    for (size_t index = 0; index < luge_library_file_count; index++) {
        const luge_library_file *part = &luge_library_files[index];
        luge_text text = {part->text, part->size_bytes};
        finish_file(&load, parse_file(&load, part->name, text, true));
    }

    visit *current = open_file(&load, path, NULL);
    if (current == NULL) {
        luge_diagnose(diagnostics, NULL, (luge_span){0}, "cannot read `%s`: %s", path,
                      load.error.message);
        return false;
    }
    while (current != NULL) {
        if (current->next_import < current->file->imports.count) {
            current = follow_import(&load, current);
        } else {
            current->is_finished = true;
            finish_file(&load, current->file);
            current = current->importer;
        }
    }
    return load.is_fit;
}
