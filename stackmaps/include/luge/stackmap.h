/* LLVM's stack maps (format 3), and the compact root table that a collector searches.
 *
 * At build time, parse an object's .llvm_stackmaps section and hand its functions to a builder. At
 * run time, look each return address up in the table and visit the entry's roots.
 *
 * The library needs only libc. It never exits, prints or collects, and has no global state. The
 * formats are drawn in docs/stack-maps.md. */
#ifndef LUGE_STACKMAP_H
#define LUGE_STACKMAP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Why a call failed. */
typedef struct luge_stackmap_error {
    size_t offset_bytes; /* of the fault, in the section or table that was being read */
    char message[160];   /* the cause, without the offset */
} luge_stackmap_error;

/* ---- LLVM's format ---- */

typedef enum luge_byte_order { LUGE_LITTLE_ENDIAN, LUGE_BIG_ENDIAN } luge_byte_order;

typedef enum luge_location_kind {
    LUGE_LOCATION_REGISTER, /* the value is in the register */
    LUGE_LOCATION_DIRECT,   /* the value is register + offset: an alloca's address */
    LUGE_LOCATION_INDIRECT, /* the value is in memory at register + offset */
    LUGE_LOCATION_CONSTANT, /* the value is `value`, whether inline or from the constant pool */
} luge_location_kind;

/* Where one value is when its record's instruction is reached. */
typedef struct luge_location {
    int64_t value; /* of a constant */
    int32_t offset_bytes;
    uint16_t size_bytes;
    uint16_t dwarf_register;
    luge_location_kind kind;
} luge_location;

/* A register that is live after a patchpoint. */
typedef struct luge_live_out {
    uint16_t dwarf_register;
    uint8_t size_bytes;
} luge_live_out;

/* One statepoint, patchpoint or plain stack map. The format does not say which. */
typedef struct luge_stackmap_record {
    uint64_t id;
    uint32_t offset_bytes; /* from the function's start; of a statepoint, to the return address */
    uint16_t location_count;
    uint16_t live_out_count;
    const luge_location *locations;
    const luge_live_out *live_outs;
    size_t section_offset_bytes; /* where the record starts */
} luge_stackmap_record;

/* The stack size of a frame that is realigned or has a variable alloca. */
#define LUGE_STACK_SIZE_DYNAMIC UINT64_MAX

typedef struct luge_stackmap_function {
    uint64_t address; /* as stored, so often 0 in a file */
    uint64_t stack_size_bytes;
    const luge_stackmap_record *records;
    size_t record_count;
    size_t section_offset_bytes; /* where `address` is stored, and so where its relocation points */
    size_t size_bytes;           /* what it and its records take of the section */
} luge_stackmap_function;

/* The map of one module: a run of its section's functions. */
typedef struct luge_stackmap_module {
    const luge_stackmap_function *functions;
    size_t function_count;
} luge_stackmap_module;

/* A whole section, in its own order. A linked file has one module for each object. */
typedef struct luge_stackmap {
    const luge_stackmap_module *modules;
    size_t module_count;
    const luge_stackmap_function *functions; /* of all modules */
    size_t function_count;
    size_t record_count; /* of all functions */
} luge_stackmap;

/* Decodes a section, which may be damaged. The result does not point into `bytes`, and its size
 * is in proportion to `size_bytes`. Returns NULL on failure. */
luge_stackmap *luge_stackmap_parse(const void *bytes, size_t size_bytes, luge_byte_order order,
                                   luge_stackmap_error *error);

/* Releases a parsed section and all that it points to. Accepts NULL. */
void luge_stackmap_free(luge_stackmap *stackmap);

/* A record's locations, grouped by what they mean to a statepoint. */
typedef struct luge_statepoint {
    uint64_t calling_convention;
    uint64_t flags;
    const luge_location *deopt_values;
    size_t deopt_count;
    const luge_location *pairs; /* a base, then a pointer derived from it or the base again */
    size_t pair_count;
    const luge_location *allocas; /* each the address of a slot that holds a reference */
    size_t alloca_count;
} luge_statepoint;

/* Reads `record` as a statepoint, which points into it. Returns false if it has another shape.
 * A plain stack map can imitate that shape. */
bool luge_statepoint_view(const luge_stackmap_record *record, luge_statepoint *statepoint);

/* ---- Building a root table ---- */

typedef enum luge_table_target {
    LUGE_TABLE_X86_64,  /* walked by frame pointer */
    LUGE_TABLE_AARCH64, /* walked by frame size, so each entry has one */
} luge_table_target;

typedef struct luge_table_builder luge_table_builder;

/* Returns an empty builder, or NULL if memory runs out. */
luge_table_builder *luge_table_builder_new(luge_table_target target);

/* Adds the safepoints of a function that starts `code_offset_bytes` after the code start, an
 * address of the caller's choosing. Functions may come in any order and from any section.
 *
 * Refuses a record that is no statepoint, a root in a register, a slot that is misaligned or is
 * not addressed from the stack or frame pointer, and a dynamic frame on AArch64. The error has the
 * record's offset, and none of the function's safepoints is added. */
bool luge_table_builder_add(luge_table_builder *builder, const luge_stackmap_function *function,
                            uint64_t code_offset_bytes, luge_stackmap_error *error);

/* Returns the table, to be released with free(), and sets `*size_bytes`. It holds no addresses,
 * needs no alignment and is the same on every host. Returns NULL if memory runs out, or if two
 * safepoints have one return address and different roots. */
uint8_t *luge_table_builder_finish(luge_table_builder *builder, size_t *size_bytes,
                                   luge_stackmap_error *error);

/* Releases a builder. Accepts NULL. */
void luge_table_builder_free(luge_table_builder *builder);

/* ---- Searching a root table ----
 *
 * Except for luge_table_validate, these trust the table, allocate nothing and call nothing, so
 * they are safe in a signal handler. */

typedef enum luge_slot_register {
    LUGE_SLOT_SP, /* the frame's stack pointer just before its call: RSP, SP */
    LUGE_SLOT_FP, /* the frame's own frame pointer: RBP, X29 */
} luge_slot_register;

/* An aligned 8-byte stack slot. */
typedef struct luge_frame_slot {
    luge_slot_register from;
    int32_t offset_bytes;
} luge_frame_slot;

/* A slot that holds a reference, or else a pointer that moves with the reference in `base`. */
typedef struct luge_frame_root {
    luge_frame_slot slot;
    luge_frame_slot base; /* equal to `slot` unless derived */
    bool is_derived;
} luge_frame_root;

/* One safepoint's roots, and a position among them. It points into its table, and may be copied
 * to go through the roots again. */
typedef struct luge_table_entry {
    uint64_t frame_size_bytes; /* on AArch64; else 0 */
    /* The rest is private. */
    const uint8_t *next;
    uint64_t runs_left;
    uint64_t derived_left;
    uint64_t run_bits;
    luge_frame_slot run_start;
} luge_table_entry;

/* Finds the safepoint whose return address is exactly `code_offset_bytes` after the code start,
 * by binary search. Returns false if there is none. */
bool luge_table_find(const void *table, uint64_t code_offset_bytes, luge_table_entry *entry);

/* Takes the entry's next root, or returns false after the last. All references come first and
 * then all derived pointers, each ordered by register and offset. No slot comes twice, and the
 * base of every derived pointer is among the references. */
bool luge_table_next_root(luge_table_entry *entry, luge_frame_root *root);

/* The number of safepoints. */
size_t luge_table_count(const void *table);

/* Gets the safepoint at `index`, which is below the count, and returns its return address's
 * offset. Offsets rise with the index. */
uint64_t luge_table_at(const void *table, size_t index, luge_table_entry *entry);

/* The size of the whole table. */
size_t luge_table_size_bytes(const void *table);

/* Whether `bytes` starts with a table that keeps every promise above. */
bool luge_table_validate(const void *bytes, size_t size_bytes, luge_stackmap_error *error);

#ifdef __cplusplus
}
#endif

#endif
