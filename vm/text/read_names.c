/* The reader's tables of names. */
#include "vm/text/reader.h"

#include <string.h>

void luge_declare(luge_reader *reader, luge_map *table, const char *what, luge_lbc_token place,
                  const char *name)
{
    if (luge_map_get(table, name, strlen(name)) != NULL) {
        luge_scan_fail(&reader->scanner, place, "the %s `%s` is declared twice", what, name);
        return;
    }
    uint32_t *index = LUGE_NEW(reader->module->arena, uint32_t);
    *index = (uint32_t)table->count;
    luge_map_set(reader->module->arena, table, name, strlen(name), index);
}

const char *luge_read_new_name(luge_reader *reader, luge_map *table, const char *what)
{
    luge_lbc_token place = reader->scanner.token;
    const char *name = luge_scan_name(&reader->scanner);
    luge_declare(reader, table, what, place, name);
    return name;
}

uint32_t luge_look_up(luge_reader *reader, const luge_map *table, const char *what)
{
    luge_scanner *scanner = &reader->scanner;
    luge_lbc_token place = scanner->token;
    luge_bytes name = {place.start, place.size_bytes};
    if (place.kind == LUGE_LBC_WORD || place.kind == LUGE_LBC_REGISTER) {
        luge_scan(scanner);
    } else {
        name.bytes = luge_scan_name(scanner);
        name.size_bytes = strlen(name.bytes);
    }
    const uint32_t *index = luge_map_get(table, name.bytes, name.size_bytes);
    if (index == NULL) {
        luge_scan_fail(scanner, place, "unknown %s `%.*s`", what, (int)name.size_bytes, name.bytes);
        return 0;
    }
    return *index;
}
