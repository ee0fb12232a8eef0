/* The effects of the steps that touch the heap. They keep to the inline paths of runtime/abi.h.
 *
 * What another thread may write is accessed by relaxed atomics. Those are plain loads and stores on
 * every target, so programs without threads use them too. */
#ifndef LUGE_VM_INTERPRETER_HEAP_STEPS_H
#define LUGE_VM_INTERPRETER_HEAP_STEPS_H

#include "runtime/object.h"
#include "vm/interpreter/machine.h"

typedef _Atomic uint64_t shared_word;
typedef _Atomic uint8_t shared_byte;

/* ---- Loads and stores ---- */

INLINE uint64_t load(shared_word *word)
{
    return atomic_load_explicit(word, memory_order_relaxed);
}

INLINE uint64_t load_byte(shared_byte *byte)
{
    return atomic_load_explicit(byte, memory_order_relaxed);
}

/* Each store goes on to the next step. */
INLINE void store(machine *m, shared_word *word, luge_value value)
{
    atomic_store_explicit(word, value.bits, memory_order_relaxed);
    m->step++;
}

INLINE void store_byte(machine *m, shared_byte *byte, luge_value value)
{
    atomic_store_explicit(byte, (uint8_t)value.bits, memory_order_relaxed);
    m->step++;
}

INLINE void store_reference(machine *m, luge_value holder, shared_word *word, luge_value value)
{
    if (RARELY(holder.bits < m->mutator->barrier_objects_below &&
               value.bits >= m->mutator->barrier_values_from)) {
        save_position(m);
        luge_barrier_slow((luge_object **)word, value.object);
    }
    store(m, word, value);
}

INLINE uint64_t not_nil(machine *m, uint64_t reference, void (*panic)(void))
{
    if (RARELY(reference == 0)) {
        fail(m, panic);
    }
    return reference;
}

/* ---- Records ---- */

INLINE shared_word *field(const machine *m, luge_value record)
{
    return (shared_word *)record.address + m->step->c;
}

INLINE shared_word *box_value(uint64_t box)
{
    return (shared_word *)box + 1;
}

INLINE bool has_type(luge_value record, luge_value header)
{
    return (uint32_t)record.object->header == (uint32_t)header.bits;
}

INLINE luge_value of_variant(machine *m, luge_value record, luge_value header)
{
    if (RARELY(!has_type(record, header))) {
        fail(m, luge_panic_variant);
    }
    return record;
}

/* May collect, so the fields are read from the frame only afterwards. */
INLINE uint64_t *allocate(machine *m, size_t field_count)
{
    size_t size_bytes = (field_count + 1) * LUGE_WORD_BYTES;
    uintptr_t top = m->mutator->top;
    if (RARELY(top + size_bytes > m->mutator->limit)) {
        save_position(m);
        return &luge_allocate_slow(size_bytes)->header;
    }
    m->mutator->top = top + size_bytes;
    return (uint64_t *)top;
}

/* No other thread may see the record before it is built. */
INLINE void give_built(machine *m, const uint64_t *record)
{
#ifdef __x86_64__
    atomic_signal_fence(memory_order_release); /* the processor keeps stores in order */
#else
    if (m->stack->image->has_threads) {
        atomic_thread_fence(memory_order_release);
    }
#endif
    give(m, (uintptr_t)record);
}

INLINE void new_small_record(machine *m, size_t field_count)
{
    uint64_t *record = allocate(m, field_count);
    record[0] = K.bits;
    record[1] = A.bits;
    if (field_count > 1) {
        record[2] = B.bits;
    }
    if (field_count > 2) {
        record[3] = C.bits;
    }
    give_built(m, record);
}

INLINE void new_record(machine *m)
{
    const luge_record_recipe *recipe = K.address;
    size_t field_count = recipe->field_count;
    uint64_t *record = allocate(m, field_count);
    record[0] = recipe->header;
    for (size_t index = 0; index < field_count; index++) {
        record[index + 1] = m->frame[recipe->fields[index]].bits;
    }
    give_built(m, record);
}

/* ---- Arrays ---- */

INLINE size_t checked_index(machine *m, luge_value index, int64_t length)
{
    if (RARELY(index.bits >= (uint64_t)length)) {
        save_position(m);
        luge_panic_index(index.integer, length);
    }
    return index.bits;
}

INLINE void require_index(machine *m)
{
    checked_index(m, A, B.integer);
    m->step++;
}

/* Each of these two gives the address of A[B], or panics. */
INLINE shared_word *word_element(machine *m)
{
    shared_word *elements = luge_array_elements(A.object);
    return &elements[checked_index(m, B, luge_array_length(A.object))];
}

INLINE shared_byte *byte_element(machine *m)
{
    shared_byte *elements = luge_array_elements(A.object);
    return &elements[checked_index(m, B, luge_array_length(A.object))];
}

INLINE void copy_elements(machine *m)
{
    const luge_value *operands = &A;
    save_position(m);
    luge_array_copy(operands[0].object, operands[1].integer, operands[2].object,
                    operands[3].integer, operands[4].integer);
    m->step++;
}

#endif
