/* Uses the stack-map library alone: turns LLVM's section into a root table, then looks up each
 * return address as a collector's stack walk would.
 *
 *     objcopy --dump-section .llvm_stackmaps=maps.bin PROGRAM /dev/null
 *     roots maps.bin
 *
 * PROGRAM is for x86-64 and is linked with -no-pie, so that the addresses in its maps are final. */
#include <luge/stackmap.h>

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

/* Returns the file's contents, to be released with free(), or NULL. */
static void *read_file(const char *path, size_t *size_bytes)
{
    FILE *file = fopen(path, "rb");
    if (file == NULL) {
        return NULL;
    }
    long end = fseek(file, 0, SEEK_END) == 0 ? ftell(file) : -1;
    void *bytes = end >= 0 && fseek(file, 0, SEEK_SET) == 0 ? malloc((size_t)end + 1) : NULL;
    *size_bytes = (size_t)end;
    if (bytes != NULL && fread(bytes, 1, *size_bytes, file) != *size_bytes) {
        free(bytes);
        bytes = NULL;
    }
    fclose(file);
    return bytes;
}

/* The code start may be any address. With 0, the table's keys are the return addresses. */
static uint8_t *build_table(const luge_stackmap *maps, luge_stackmap_error *error)
{
    luge_table_builder *builder = luge_table_builder_new(LUGE_TABLE_X86_64);
    bool is_complete = builder != NULL;
    for (size_t index = 0; is_complete && index < maps->function_count; index++) {
        const luge_stackmap_function *function = &maps->functions[index];
        is_complete = luge_table_builder_add(builder, function, function->address, error);
    }
    size_t size_bytes = 0;
    uint8_t *table = is_complete ? luge_table_builder_finish(builder, &size_bytes, error) : NULL;
    luge_table_builder_free(builder);
    return table;
}

static void print_slot(const char *before, luge_frame_slot slot)
{
    printf("%s%s%+" PRId32, before, slot.from == LUGE_SLOT_SP ? "sp" : "fp", slot.offset_bytes);
}

static void print_frame(const uint8_t *table, uint64_t return_address)
{
    luge_table_entry entry;
    luge_frame_root root;
    if (!luge_table_find(table, return_address, &entry)) {
        return;
    }
    printf("0x%" PRIx64 ":", return_address);
    while (luge_table_next_root(&entry, &root)) {
        print_slot(" ", root.slot);
        if (root.is_derived) {
            print_slot("<-", root.base);
        }
    }
    putchar('\n');
}

static void print_frames(const luge_stackmap *maps, const uint8_t *table)
{
    for (size_t index = 0; index < maps->function_count; index++) {
        const luge_stackmap_function *function = &maps->functions[index];
        for (size_t record = 0; record < function->record_count; record++) {
            print_frame(table, function->address + function->records[record].offset_bytes);
        }
    }
    printf("%zu safepoints in %zu bytes\n", luge_table_count(table), luge_table_size_bytes(table));
}

int main(int argc, char **argv)
{
    if (argc != 2) {
        fputs("usage: roots SECTION-FILE\n", stderr);
        return 2;
    }
    size_t size_bytes = 0;
    void *section = read_file(argv[1], &size_bytes);
    if (section == NULL) {
        perror("roots: cannot read the file");
        return 1;
    }
    luge_stackmap_error error = {0, "out of memory"};
    luge_stackmap *maps = luge_stackmap_parse(section, size_bytes, LUGE_LITTLE_ENDIAN, &error);
    uint8_t *table = maps != NULL ? build_table(maps, &error) : NULL;
    int status = table != NULL ? 0 : 1;
    if (table != NULL) {
        print_frames(maps, table);
    } else {
        fprintf(stderr, "roots: byte %zu: %s\n", error.offset_bytes, error.message);
    }
    free(table);
    luge_stackmap_free(maps);
    free(section);
    return status;
}
