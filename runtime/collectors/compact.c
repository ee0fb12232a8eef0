#include "runtime/collectors/compact.h"

#include "runtime/bitmap.h"
#include "runtime/object.h"
#include "runtime/pages.h"
#include "runtime/workers.h"
#include "support/assert.h"

#include <string.h>

/* Below these sizes, waking the workers costs more than it saves. */
#define SHARED_TABLE_BYTES (64 * LUGE_MIB)
#define SHARED_MOVE_BYTES (2 * LUGE_MIB)

/* Longer runs of scalars are left to memmove. */
enum { SHORT_COPY_WORDS = 16 };

/* The processor does not foresee a walk that skips dead objects. It is told of the memory this far
 * ahead, and in a chunk with fewer live bytes than this, of each live cache line. */
enum { PREFETCH_BYTES = 1024, SPARSE_CHUNK_BYTES = LUGE_CHUNK_BYTES / 3, LINE_BYTES = 64 };

/* Table work on a chunk is so short that workers take several at a time. */
enum { TABLE_BATCH_CHUNKS = 32 };

/* ---- Sharing out chunks ---- */

/* Workers claim chunks in rising order. */
typedef struct chunk_job {
    const luge_compaction *compaction;
    void (*each)(const luge_compaction *compaction, size_t chunk);
    _Atomic size_t next;
    size_t batch;
} chunk_job;

static size_t first_chunk(const luge_compaction *compaction)
{
    return luge_chunk_index(compaction->span.start);
}

/* The chunk of the span's end counts, even if none of the span lies in it. */
static size_t end_chunk(const luge_compaction *compaction)
{
    return luge_chunk_index(compaction->span.end) + 1;
}

static void work_on_chunks(void *context, size_t worker)
{
    (void)worker;
    chunk_job *job = context;
    size_t end = end_chunk(job->compaction);
    for (size_t start; (start = atomic_fetch_add(&job->next, job->batch)) < end;) {
        for (size_t chunk = start; chunk < luge_min(start + job->batch, end); chunk++) {
            job->each(job->compaction, chunk);
        }
    }
}

static void for_each_chunk(const luge_compaction *compaction, size_t batch, bool shared,
                           void (*each)(const luge_compaction *, size_t))
{
    chunk_job job = {compaction, each, first_chunk(compaction), batch};
    if (shared) {
        luge_workers_run(work_on_chunks, &job);
    } else {
        work_on_chunks(&job, 0);
    }
}

/* ---- Planning ---- */

LUGE_HOT_LOOP static void count_chunk(const luge_compaction *compaction, size_t chunk)
{
    (void)compaction;
    const uint64_t *bits = &luge_heap_space.bitmap[chunk * LUGE_CHUNK_BLOCKS];
    size_t live_words = 0;
    for (size_t block = 0; block < LUGE_CHUNK_BLOCKS; block++) {
        live_words += (size_t)__builtin_popcountll(bits[block]);
    }
    luge_heap_space.chunks[chunk].live_bytes = live_words * LUGE_WORD_BYTES;
}

luge_compaction luge_compact_count(luge_span span)
{
    luge_compaction compaction = {.span = span};
    for_each_chunk(&compaction, TABLE_BATCH_CHUNKS, luge_span_bytes(span) >= SHARED_TABLE_BYTES,
                   count_chunk);
    for (size_t chunk = first_chunk(&compaction); chunk < end_chunk(&compaction); chunk++) {
        compaction.live_bytes += luge_heap_space.chunks[chunk].live_bytes;
    }
    return compaction;
}

LUGE_HOT_LOOP static void plan_chunk(const luge_compaction *compaction, size_t chunk)
{
    const luge_chunk *known = &luge_heap_space.chunks[chunk];
    if (known->live_bytes == 0 || luge_chunk_start(chunk + 1) <= compaction->moving.start) {
        return;
    }
    const uint64_t *bits = &luge_heap_space.bitmap[chunk * LUGE_CHUNK_BLOCKS];
    uintptr_t *destinations = &luge_heap_space.destinations[chunk * LUGE_CHUNK_BLOCKS];
    uintptr_t destination = known->destination;
    for (size_t block = 0; block < LUGE_CHUNK_BLOCKS; block++) {
        destinations[block] = destination;
        destination += (uintptr_t)__builtin_popcountll(bits[block]) * LUGE_WORD_BYTES;
    }
}

static uintptr_t first_dead_word(luge_span span)
{
    while (span.start < span.end) {
        size_t chunk = luge_chunk_index(span.start);
        luge_span part = {span.start, luge_min(luge_chunk_start(chunk + 1), span.end)};
        if (luge_heap_space.chunks[chunk].live_bytes < luge_span_bytes(part)) {
            return luge_bitmap_find(luge_heap_bitmap(), part, false);
        }
        span.start = part.end;
    }
    return span.end;
}

void luge_compact_plan(luge_compaction *compaction, uintptr_t destination)
{
    compaction->destination = destination;
    compaction->moving = compaction->span;
    if (destination == compaction->span.start) {
        compaction->moving.start = first_dead_word(compaction->span);
    }
    for (size_t chunk = first_chunk(compaction); chunk < end_chunk(compaction); chunk++) {
        luge_heap_space.chunks[chunk].destination = destination;
        destination += luge_heap_space.chunks[chunk].live_bytes;
    }
    for_each_chunk(compaction, TABLE_BATCH_CHUNKS, compaction->live_bytes >= SHARED_TABLE_BYTES,
                   plan_chunk);
}

/* ---- New addresses ---- */

/* What the loops keep in registers. */
typedef struct forwarder {
    luge_span moving;
    luge_bitmap bitmap;
    const uintptr_t *destinations;
} forwarder;

static forwarder forwarder_of(const luge_compaction *compaction)
{
    LUGE_ASSERT(compaction->destination != 0, "new addresses read before they were planned");
    return (forwarder){compaction->moving, luge_heap_bitmap(), luge_heap_space.destinations};
}

/* The new address of a live word. Any other address outside the moving span stays as it is. */
static inline uintptr_t forward(const forwarder *table, uintptr_t address)
{
    if (!luge_span_has(table->moving, address)) {
        return address;
    }
    return table->destinations[luge_bitmap_block(table->bitmap, address)] +
           luge_bitmap_count_below(table->bitmap, address) * LUGE_WORD_BYTES;
}

uintptr_t luge_compact_position(const luge_compaction *compaction, uintptr_t address)
{
    forwarder table = forwarder_of(compaction);
    const luge_chunk *chunk = &luge_heap_space.chunks[luge_chunk_index(address)];
    if (address == compaction->span.end) {
        return compaction->destination + compaction->live_bytes;
    }
    return chunk->live_bytes == 0 ? chunk->destination : forward(&table, address);
}

/* ---- Walking a chunk ---- */

/* The addresses at which the live objects that belong to a chunk start. The span may be empty. */
static luge_span starts_in(const luge_compaction *compaction, size_t chunk)
{
    uintptr_t start = luge_max(luge_chunk_start(chunk), luge_heap_space.chunks[chunk].spill_end);
    return (luge_span){luge_max(start, compaction->span.start),
                       luge_min(luge_chunk_start(chunk + 1), compaction->span.end)};
}

/* The first live object of a span that starts between objects, or the span's end. */
static inline uintptr_t next_live(luge_bitmap bitmap, uintptr_t start, uintptr_t end)
{
    if (start < end && luge_bitmap_test(bitmap, start)) {
        return start;
    }
    return luge_bitmap_find(bitmap, (luge_span){start, end}, true);
}

/* Whether a live object of the chunk may refer to `address` or above, which lies above it. */
static bool may_reach(size_t chunk, uintptr_t address)
{
    return luge_heap_space.chunks[chunk].reach >= luge_chunk_index(address);
}

static void find_crossings_in(const luge_compaction *compaction, luge_span starts,
                              luge_span targets, luge_worklist *slots)
{
    forwarder table = forwarder_of(compaction);
    uintptr_t address = starts.start;
    while ((address = next_live(table.bitmap, address, starts.end)) < starts.end) {
        luge_shape shape = luge_shape_of((luge_object *)address);
        const uintptr_t *first = (uintptr_t *)address + shape.first_reference;
        for (const uintptr_t *slot = first; slot < first + luge_shape_slot_count(shape); slot++) {
            if (luge_span_has(targets, *slot)) {
                luge_worklist_push(slots, (void *)forward(&table, (uintptr_t)slot));
            }
        }
        address += shape.size_words * LUGE_WORD_BYTES;
    }
}

void luge_compact_find_crossings(const luge_compaction *compaction, uintptr_t boundary,
                                 luge_worklist *slots)
{
    luge_span targets = {boundary, compaction->span.end};
    for (size_t chunk = first_chunk(compaction); luge_chunk_start(chunk) < boundary; chunk++) {
        if (may_reach(chunk, boundary)) {
            luge_span starts = starts_in(compaction, chunk);
            starts.end = luge_min(starts.end, boundary);
            find_crossings_in(compaction, starts, targets, slots);
        }
    }
}

/* ---- Moving ---- */

/* Updates the references of the live objects that start in `starts`, where they are. */
LUGE_HOT_LOOP static void update_in_place(const luge_compaction *compaction, luge_span starts)
{
    forwarder table = forwarder_of(compaction);
    uintptr_t address = starts.start;
    while ((address = next_live(table.bitmap, address, starts.end)) < starts.end) {
        luge_shape shape = luge_shape_of((luge_object *)address);
        uintptr_t *first = (uintptr_t *)address + shape.first_reference;
        for (uintptr_t *slot = first; slot < first + luge_shape_slot_count(shape); slot++) {
            if (luge_span_has(table.moving, *slot)) {
                *slot = forward(&table, *slot);
            }
        }
        address += shape.size_words * LUGE_WORD_BYTES;
    }
}

/* Copies one object upwards word by word, which is safe because `to` is not above `from` within
 * it. Returns its size in words. */
static inline size_t slide_object(const forwarder *table, uintptr_t *to, const uintptr_t *from)
{
    luge_shape shape = luge_shape_of((const luge_object *)from);
    size_t scalars_start = shape.first_reference + luge_shape_slot_count(shape);
    size_t word = 0;
    for (; word < shape.first_reference; word++) {
        to[word] = from[word];
    }
    for (; word < scalars_start; word++) {
        to[word] = forward(table, from[word]);
    }
    if (__builtin_expect(shape.size_words - word > SHORT_COPY_WORDS, 0)) {
        memmove(&to[word], &from[word], (shape.size_words - word) * LUGE_WORD_BYTES);
        return shape.size_words;
    }
    for (; word < shape.size_words; word++) {
        to[word] = from[word];
    }
    return shape.size_words;
}

/* A dead line prefetches the first one again, which is cheaper than a branch. */
static inline void prefetch_live_lines(luge_bitmap bitmap, luge_span span)
{
    const uint8_t *bits = (const uint8_t *)bitmap.words; /* a byte for each line */
    for (uintptr_t line = span.start; line < span.end; line += LINE_BYTES) {
        bool is_live = bits[(line - bitmap.base) / LINE_BYTES] != 0;
        __builtin_prefetch((void *)(is_live ? line : span.start));
    }
}

/* Updates and moves the live objects that start in `starts`, with one visit to each. */
LUGE_HOT_LOOP static void slide(const luge_compaction *compaction, luge_span starts, uintptr_t to)
{
    forwarder table = forwarder_of(compaction);
    uintptr_t address = starts.start;
    size_t live_bytes = luge_heap_space.chunks[luge_chunk_index(address)].live_bytes;
    uintptr_t ahead_bytes = PREFETCH_BYTES;
    if (live_bytes < SPARSE_CHUNK_BYTES) {
        prefetch_live_lines(table.bitmap, starts);
        ahead_bytes = 0;
    }
    while ((address = next_live(table.bitmap, address, starts.end)) < starts.end) {
        __builtin_prefetch((void *)(address + ahead_bytes));
        size_t size_words = slide_object(&table, (uintptr_t *)to, (uintptr_t *)address);
        address += size_words * LUGE_WORD_BYTES;
        to += size_words * LUGE_WORD_BYTES;
    }
}

/* Moves the live words of `words`, whose references are up to date, a run at a time. */
static void move_runs(luge_span words, uintptr_t to)
{
    luge_bitmap bitmap = luge_heap_bitmap();
    while ((words.start = luge_bitmap_find(bitmap, words, true)) < words.end) {
        size_t run_bytes = luge_bitmap_find(bitmap, words, false) - words.start;
        memmove((void *)to, (void *)words.start, run_bytes);
        words.start += run_bytes;
        to += run_bytes;
    }
}

static bool is_vacated(size_t chunk)
{
    return atomic_load_explicit(&luge_heap_space.chunks[chunk].vacated, memory_order_acquire);
}

/* Whether the objects of earlier chunks have left `target`. An object belongs to the chunk where
 * it starts, so the one that spills into the target's first chunk counts too. */
static bool is_vacant(const luge_compaction *compaction, size_t own_chunk, luge_span target)
{
    if (compaction->destination != compaction->span.start) {
        return true;
    }
    size_t lowest = luge_chunk_index(target.start);
    const luge_chunk *first = &luge_heap_space.chunks[lowest];
    if (first->spill_end > target.start && !is_vacated(first->spill_owner)) {
        return false;
    }
    size_t end = luge_min(luge_chunk_index(target.end - 1) + 1, own_chunk);
    for (size_t chunk = lowest; chunk < end; chunk++) {
        if (!is_vacated(chunk)) {
            return false;
        }
    }
    return true;
}

/* Where the last object that belongs to a chunk ends, at the latest. */
static uintptr_t end_of_objects(const luge_compaction *compaction, size_t chunk)
{
    if (luge_chunk_start(chunk + 1) >= compaction->span.end) {
        return compaction->span.end;
    }
    return starts_in(compaction, chunk + 1).start;
}

static void move_objects(const luge_compaction *compaction, size_t chunk, luge_span starts)
{
    luge_span words = {starts.start, end_of_objects(compaction, chunk)};
    luge_span target = {luge_compact_position(compaction, words.start),
                        luge_compact_position(compaction, words.end)};
    if (luge_span_bytes(target) == 0) {
        return;
    }
    if (is_vacant(compaction, chunk, target)) {
        slide(compaction, starts, target.start);
        return;
    }
    /* Another worker is still there. Updating is most of the work, and need not wait for it. */
    update_in_place(compaction, starts);
    unsigned attempts = 0;
    while (!is_vacant(compaction, chunk, target)) {
        luge_workers_relax(&attempts);
    }
    move_runs(words, target.start);
}

static void move_chunk(const luge_compaction *compaction, size_t chunk)
{
    luge_span starts = starts_in(compaction, chunk);
    uintptr_t moving_start = compaction->moving.start;
    if (starts.start < moving_start && may_reach(chunk, moving_start)) {
        update_in_place(compaction, (luge_span){starts.start, luge_min(starts.end, moving_start)});
    }
    starts.start = luge_max(starts.start, moving_start);
    if (starts.start < starts.end) {
        move_objects(compaction, chunk, starts);
    }
    atomic_store_explicit(&luge_heap_space.chunks[chunk].vacated, true, memory_order_release);
}

LUGE_HOT_LOOP static void update_roots(const luge_compaction *compaction, const luge_roots *roots)
{
    forwarder table = forwarder_of(compaction);
    for (size_t index = 0; index < roots->slots.count; index++) {
        uintptr_t *slot = roots->slots.items[index];
        if (luge_span_has(table.moving, *slot)) {
            *slot = forward(&table, *slot);
        }
    }
}

size_t luge_compact_move(const luge_compaction *compaction, const luge_roots *roots)
{
    size_t moved_bytes =
        compaction->live_bytes - (compaction->moving.start - compaction->span.start);
    if (moved_bytes > 0) {
        update_roots(compaction, roots);
        for_each_chunk(compaction, 1, moved_bytes >= SHARED_MOVE_BYTES, move_chunk);
    }
    return moved_bytes;
}
