/* Opens a file, says what it is if it is no 64-bit ELF, and walks an archive's members. */
#include "stackmaps/inspect/binary.h"

#include "support/quote.h"

#include <ar.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const struct {
    const char *magic;
    const char *description;
} other_formats[] = {
    {"\xcf\xfa\xed\xfe", "a Mach-O file"},
    {"\xca\xfe\xba\xbe", "a universal Mach-O file or a Java class"},
    {"MZ", "a Windows executable"},
    {"\x64\x86", "a COFF object"},
    {"BC\xc0\xde", "LLVM bitcode, which has no stack maps until it is compiled"},
    {"!<thin>\n", "a thin archive, whose members are files of their own"},
};

static bool starts_with(const uint8_t *bytes, size_t size_bytes, const char *magic)
{
    return size_bytes >= strlen(magic) && memcmp(bytes, magic, strlen(magic)) == 0;
}

static bool refuse_format(const uint8_t *bytes, size_t size_bytes, luge_error *error)
{
    const char *description = size_bytes == 0 ? "empty" : "not an ELF file";
    for (size_t index = 0; index < LUGE_COUNT_OF(other_formats); index++) {
        if (starts_with(bytes, size_bytes, other_formats[index].magic)) {
            description = other_formats[index].description;
        }
    }
    return luge_fail(error,
                     "is %s; the formats read are 64-bit ELF, archives of it, .luge and .lbc",
                     description);
}

/* Checks what libelf would refuse without giving a cause. */
static bool check_identity(const uint8_t *bytes, size_t size_bytes, size_t file_offset_bytes,
                           luge_error *error)
{
    if (size_bytes > EI_CLASS && bytes[EI_CLASS] == ELFCLASS32) {
        return luge_fail(error, "is 32-bit ELF; only 64-bit ELF is read");
    }
    if (size_bytes < sizeof(Elf64_Ehdr)) {
        return luge_fail(error, "byte %zu: cut short in the ELF header",
                         file_offset_bytes + size_bytes);
    }
    if (bytes[EI_CLASS] != ELFCLASS64 || bytes[EI_VERSION] != EV_CURRENT ||
        (bytes[EI_DATA] != ELFDATA2LSB && bytes[EI_DATA] != ELFDATA2MSB)) {
        return luge_fail(error, "byte %zu: unknown ELF class, byte order or version",
                         file_offset_bytes + EI_CLASS);
    }
    return true;
}

/* Takes over `binary->elf`, and keeps the binary if it has anything to show. */
static bool add_binary(luge_inspected_file *file, luge_binary *binary, luge_error *error)
{
    bool is_read = luge_binary_read(binary, error);
    if (is_read && (binary->modules.count > 0 || binary->table != NULL)) {
        LUGE_PUSH(binary->arena, &file->binaries, binary);
    } else {
        luge_binary_close(binary);
    }
    return is_read;
}

/* ---- Archives ---- */

/* Finds the size of the member whose header is at `offset_bytes`. libelf would silently shorten
 * a member that is cut. */
static bool measure_member(const uint8_t *bytes, size_t size_bytes, size_t offset_bytes,
                           size_t *member_bytes, luge_error *error)
{
    struct ar_hdr header;
    if (size_bytes - offset_bytes < sizeof header) {
        return luge_fail(error, "byte %zu: cut short in a member's header", offset_bytes);
    }
    memcpy(&header, bytes + offset_bytes, sizeof header);
    char digits[sizeof header.ar_size + 1] = {0};
    memcpy(digits, header.ar_size, sizeof header.ar_size);
    char *end = NULL;
    *member_bytes = strtoull(digits, &end, 10);
    if (end == digits || memcmp(header.ar_fmag, ARFMAG, sizeof header.ar_fmag) != 0) {
        return luge_fail(error, "byte %zu: a member's header is damaged", offset_bytes);
    }
    if (*member_bytes > size_bytes - offset_bytes - sizeof header) {
        return luge_fail(error, "byte %zu: cut short in a member of %zu bytes", size_bytes,
                         *member_bytes);
    }
    return true;
}

static bool read_member(luge_inspected_file *file, luge_binary *binary, luge_error *error)
{
    size_t header_offset_bytes = binary->file_offset_bytes - sizeof(struct ar_hdr);
    if (!check_identity(binary->bytes, binary->size_bytes, binary->file_offset_bytes, error)) {
        return false;
    }
    if (elf_rand(file->archive, header_offset_bytes) == header_offset_bytes) {
        binary->elf = elf_begin(file->descriptor, ELF_C_READ_MMAP, file->archive);
    }
    const Elf_Arhdr *header = binary->elf != NULL ? elf_getarhdr(binary->elf) : NULL;
    if (header == NULL) {
        elf_end(binary->elf);
        return luge_fail(error, "byte %zu: cannot read a member: %s", header_offset_bytes,
                         elf_errmsg(-1));
    }
    binary->member = luge_arena_format(binary->arena, "%s", header->ar_name);
    luge_error cause;
    return add_binary(file, binary, &cause) ||
           luge_fail(error, "%s, in the member %s", cause.message,
                     luge_printable(binary->arena, binary->member));
}

static bool read_archive(luge_arena *arena, luge_inspected_file *file, luge_error *error)
{
    size_t size_bytes = 0;
    const uint8_t *bytes = (const uint8_t *)elf_rawfile(file->archive, &size_bytes);
    for (size_t offset_bytes = SARMAG; offset_bytes < size_bytes;) {
        luge_binary *binary = LUGE_NEW(arena, luge_binary);
        if (!measure_member(bytes, size_bytes, offset_bytes, &binary->size_bytes, error)) {
            return false;
        }
        binary->arena = arena;
        binary->file_offset_bytes = offset_bytes + sizeof(struct ar_hdr);
        binary->bytes = bytes + binary->file_offset_bytes;
        offset_bytes = binary->file_offset_bytes + binary->size_bytes + binary->size_bytes % 2;
        if (starts_with(binary->bytes, binary->size_bytes, ELFMAG) &&
            !read_member(file, binary, error)) {
            return false;
        }
    }
    return true;
}

/* ---- Files ---- */

static bool open_regular_file(luge_inspected_file *file, luge_error *error)
{
    struct stat status;
    file->descriptor = open(file->path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (file->descriptor < 0 || fstat(file->descriptor, &status) != 0) {
        return luge_fail(error, "%s", strerror(errno));
    }
    return S_ISREG(status.st_mode) ||
           luge_fail(error, "is %s", S_ISDIR(status.st_mode) ? "a folder" : "not a regular file");
}

static bool read_contents(luge_arena *arena, luge_inspected_file *file, luge_error *error)
{
    uint8_t start[sizeof(Elf64_Ehdr)];
    ssize_t start_bytes = pread(file->descriptor, start, sizeof start, 0);
    if (start_bytes < 0) {
        return luge_fail(error, "%s", strerror(errno));
    }
    bool is_archive = starts_with(start, (size_t)start_bytes, ARMAG);
    if (!is_archive && !starts_with(start, (size_t)start_bytes, ELFMAG)) {
        return refuse_format(start, (size_t)start_bytes, error);
    }
    if (!is_archive && !check_identity(start, (size_t)start_bytes, 0, error)) {
        return false;
    }
    elf_version(EV_CURRENT);
    Elf *elf = elf_begin(file->descriptor, ELF_C_READ_MMAP, NULL);
    if (elf == NULL) {
        return luge_fail(error, "byte 0: the ELF header is damaged: %s", elf_errmsg(-1));
    }
    if (is_archive) {
        file->archive = elf;
        return read_archive(arena, file, error);
    }
    luge_binary *binary = LUGE_NEW(arena, luge_binary);
    binary->arena = arena;
    binary->elf = elf;
    binary->bytes = (const uint8_t *)elf_rawfile(elf, &binary->size_bytes);
    return add_binary(file, binary, error);
}

bool luge_inspected_file_open(luge_arena *arena, const char *path, luge_inspected_file *file,
                              luge_error *error)
{
    *file = (luge_inspected_file){.path = path, .descriptor = -1};
    if (!open_regular_file(file, error) || !read_contents(arena, file, error)) {
        return false;
    }
    return file->binaries.count > 0 ||
           luge_fail(error, "has no stack maps: the section " LUGE_LLVM_MAPS_SECTION
                            " is missing or empty");
}

void luge_inspected_file_close(luge_inspected_file *file)
{
    for (size_t index = 0; index < file->binaries.count; index++) {
        luge_binary_close(file->binaries.items[index]);
    }
    elf_end(file->archive);
    if (file->descriptor >= 0) {
        close(file->descriptor);
    }
}
