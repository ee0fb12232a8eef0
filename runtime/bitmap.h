/* A bit for every word of the heap, addressed by the word's address. Nothing here collects. */
#ifndef LUGE_RUNTIME_BITMAP_H
#define LUGE_RUNTIME_BITMAP_H

#include "runtime/space.h"

/* Compiles a function, with all that it calls, for the baseline processor and for one that counts
 * bits in one instruction. The loader picks between them, before a sanitizer is ready. */
#if defined(__x86_64__) && !defined(__clang__) && !defined(__SANITIZE_ADDRESS__) &&                \
    !defined(__SANITIZE_THREAD__)
#define LUGE_HOT_LOOP __attribute__((flatten, target_clones("arch=x86-64-v3", "default")))
#else
#define LUGE_HOT_LOOP
#endif

/* Small enough to be copied into a loop's registers. */
typedef struct luge_bitmap {
    uint64_t *words;
    uintptr_t base; /* the address that the first bit stands for; it starts a block */
} luge_bitmap;

/* The heap's own bitmap. */
static inline luge_bitmap luge_heap_bitmap(void)
{
    return (luge_bitmap){luge_heap_space.bitmap, luge_heap_space.base};
}

/* The index of the block that holds an address. */
static inline size_t luge_bitmap_block(luge_bitmap bitmap, uintptr_t address)
{
    return (address - bitmap.base) / LUGE_BLOCK_BYTES;
}

/* The word of the bitmap that holds the bit of an address. */
static inline uint64_t *luge_bitmap_word(luge_bitmap bitmap, uintptr_t address)
{
    return &bitmap.words[luge_bitmap_block(bitmap, address)];
}

/* Which bit of that word it is. */
static inline unsigned luge_bit_index(uintptr_t address)
{
    return (unsigned)(address / LUGE_WORD_BYTES % LUGE_BLOCK_WORDS);
}

/* That bit as a mask. */
static inline uint64_t luge_bit(uintptr_t address)
{
    return UINT64_C(1) << luge_bit_index(address);
}

/* Whether the bit of an address is set. */
static inline bool luge_bitmap_test(luge_bitmap bitmap, uintptr_t address)
{
    return (*luge_bitmap_word(bitmap, address) & luge_bit(address)) != 0;
}

/* Sets the bit of an address, where no other thread writes the bitmap. */
static inline void luge_bitmap_set(luge_bitmap bitmap, uintptr_t address)
{
    *luge_bitmap_word(bitmap, address) |= luge_bit(address);
}

/* Gives the bits of `mask` in one word the value `value`. */
static inline void luge_bitmap_fill_word(uint64_t *word, uint64_t mask, bool value, bool shared)
{
    if (!shared) {
        *word = value ? *word | mask : *word & ~mask;
    } else if (value) {
        __atomic_fetch_or(word, mask, __ATOMIC_RELAXED);
    } else {
        __atomic_fetch_and(word, ~mask, __ATOMIC_RELAXED);
    }
}

/* Gives every bit of a span the value `value`. If `shared`, other threads may be writing the bits
 * beside it. */
static inline void luge_bitmap_fill(luge_bitmap bitmap, luge_span span, bool value, bool shared)
{
    if (span.start == span.end) {
        return;
    }
    uintptr_t last_address = span.end - LUGE_WORD_BYTES;
    uint64_t *word = luge_bitmap_word(bitmap, span.start);
    uint64_t *last = luge_bitmap_word(bitmap, last_address);
    uint64_t mask = ~(luge_bit(span.start) - 1);
    if (word < last) {
        luge_bitmap_fill_word(word, mask, value, shared);
        mask = ~UINT64_C(0);
        while (++word < last) {
            __atomic_store_n(word, value ? mask : 0, __ATOMIC_RELAXED);
        }
    }
    luge_bitmap_fill_word(last, mask & (2 * luge_bit(last_address) - 1), value, shared);
}

/* The first address of a span whose bit is `value`, or the span's end. */
static inline uintptr_t luge_bitmap_find(luge_bitmap bitmap, luge_span span, bool value)
{
    uint64_t flip = value ? 0 : ~UINT64_C(0);
    uintptr_t address = span.start;
    while (address < span.end) {
        uint64_t bits = (*luge_bitmap_word(bitmap, address) ^ flip) >> luge_bit_index(address);
        if (bits != 0) {
            address += (uintptr_t)__builtin_ctzll(bits) * LUGE_WORD_BYTES;
            return address < span.end ? address : span.end;
        }
        address = (address | (LUGE_BLOCK_BYTES - 1)) + 1;
    }
    return span.end;
}

/* The number of bits set in the block of an address, below that address. */
static inline size_t luge_bitmap_count_below(luge_bitmap bitmap, uintptr_t address)
{
    uint64_t below = *luge_bitmap_word(bitmap, address) & (luge_bit(address) - 1);
    return (size_t)__builtin_popcountll(below);
}

#endif
