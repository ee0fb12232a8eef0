// Replaces, cuts and extends arrays of one word to two megabytes, in rows that change width.
#include <gc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    long size;
    long items[];
} Array;

typedef struct {
    long width;
    Array *columns[];
} Row;

static unsigned long seed = 42;

// A pseudo-random number from 0 to n - 1.
static long draw(long n)
{
    seed = (seed * 25214903917 + 11) & 0xffffffffffff;
    return (long)(seed >> 17) % n;
}

static long mix(long sum, long x)
{
    return (sum * 31 + x) & 0xffffffff;
}

// Each class of sizes is four times as large as the one before, and a third as likely.
static long draw_size(void)
{
    long most = 4;
    while (most < 262144 && draw(3) == 0) {
        most *= 4;
    }
    return 1 + draw(most);
}

static Array *new_array(long size)
{
    Array *array = GC_MALLOC_ATOMIC(sizeof *array + size * sizeof(long));
    array->size = size;
    return array;
}

static Array *fresh(void)
{
    long size = draw_size();
    long value = draw(1000);
    Array *array = new_array(size);
    for (long i = 0; i < size; i++) {
        array->items[i] = value;
    }
    return array;
}

// A copy that is cut short, or extended with a ramp.
static Array *resize(const Array *old, long size)
{
    long kept = size < old->size ? size : old->size;
    Array *array = new_array(size);
    memcpy(array->items, old->items, kept * sizeof(long));
    for (long i = kept; i < size; i++) {
        array->items[i] = i;
    }
    return array;
}

// A row of another width that shares what it can with the old one.
static Row *reshape(const Row *old)
{
    long width = 1 + draw(64);
    Row *row = GC_MALLOC(sizeof *row + width * sizeof(Array *));
    row->width = width;
    for (long i = 0; i < width; i++) {
        row->columns[i] = i < old->width ? old->columns[i] : fresh();
    }
    return row;
}

static void run(long height, long steps)
{
    static const Row empty = {0};
    Row **rows = GC_MALLOC(height * sizeof(Row *));
    for (long index = 0; index < height; index++) {
        rows[index] = reshape(&empty);
    }
    long sum = 0;
    for (long step = 0; step < steps; step++) {
        long index = draw(height);
        Row *row = rows[index];
        long column = draw(row->width);
        Array *old = row->columns[column];
        sum = mix(sum, old->size + old->items[draw(old->size)]);
        long action = draw(16);
        if (action == 0) {
            rows[index] = reshape(row);
        } else if (action < 8) {
            row->columns[column] = resize(old, draw_size());
        } else {
            row->columns[column] = fresh();
        }
    }
    printf("checksum %ld\n", sum);
}

int main(int argc, char **argv)
{
    if (argc != 3) {
        return 2;
    }
    GC_set_all_interior_pointers(0); // spares every object a padding byte
    GC_INIT();
    run(strtol(argv[1], NULL, 10), strtol(argv[2], NULL, 10));
}
