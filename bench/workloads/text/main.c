// Parses a document of nested lists and writes it out again with every atom changed, in rounds.
#include <gc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    long length;
    char bytes[];
} String;

typedef struct {
    char *bytes;
    long length, room;
} Builder;

typedef struct Value {
    enum { NUMBER, WORD, LIST } kind;
    int count; // of a list's items
    union {
        long number;
        String *word;
        struct Value **items;
    };
} Value;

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

static String *new_string(const char *bytes, long length)
{
    String *text = GC_MALLOC_ATOMIC(sizeof *text + length);
    text->length = length;
    memcpy(text->bytes, bytes, length);
    return text;
}

static Builder new_builder(void)
{
    return (Builder){GC_MALLOC_ATOMIC(32), 0, 32};
}

// Appends at most 32 bytes, so doubling makes room enough.
static void add(Builder *out, const char *bytes, long length)
{
    if (out->length + length > out->room) {
        out->room *= 2;
        out->bytes = memcpy(GC_MALLOC_ATOMIC(out->room), out->bytes, out->length);
    }
    memcpy(out->bytes + out->length, bytes, length);
    out->length += length;
}

static void add_byte(Builder *out, char byte)
{
    add(out, &byte, 1);
}

// snprintf would take most of the time.
static void add_number(Builder *out, long number)
{
    if (number >= 10) {
        add_number(out, number / 10);
    }
    add_byte(out, (char)('0' + number % 10));
}

static void invent(Builder *out, int depth)
{
    add_byte(out, '(');
    for (long items = 2 + draw(5); items > 0; items--) {
        long kind = draw(5);
        if (kind < 2 && depth > 0) {
            invent(out, depth - 1);
        } else if (kind % 2 == 0) {
            for (long letters = 2 + draw(10); letters > 0; letters--) {
                add_byte(out, (char)('a' + draw(26)));
            }
        } else {
            add_number(out, draw(1000000));
        }
        add_byte(out, ' ');
    }
    add_byte(out, ')');
}

// Every item of a list has a space after it.
static Value *parse(const String *text, long *at)
{
    long start = *at;
    Value *value = GC_MALLOC(sizeof *value);
    if (text->bytes[start] == '(') {
        int room = 4;
        *value = (Value){LIST, .items = GC_MALLOC(room * sizeof(Value *))};
        for (++*at; text->bytes[*at] != ')'; ++*at) {
            if (value->count == room) {
                room *= 2;
                value->items = memcpy(GC_MALLOC(room * sizeof(Value *)), value->items,
                                      value->count * sizeof(Value *));
            }
            value->items[value->count++] = parse(text, at);
        }
        ++*at;
    } else if (text->bytes[start] >= 'a') {
        while (text->bytes[*at] != ' ') {
            ++*at;
        }
        *value = (Value){WORD, .word = new_string(text->bytes + start, *at - start)};
    } else {
        long number = 0;
        for (; text->bytes[*at] != ' '; ++*at) {
            number = number * 10 + (text->bytes[*at] - '0');
        }
        *value = (Value){NUMBER, .number = number};
    }
    return value;
}

static void write_value(Builder *out, const Value *value)
{
    switch (value->kind) {
    case NUMBER:
        add_number(out, (value->number * 7 + 1) % 1000000);
        break;
    case WORD:
        add(out, value->word->bytes + 1, value->word->length - 1);
        add_byte(out, value->word->bytes[0]);
        break;
    case LIST:
        add_byte(out, '(');
        for (int i = 0; i < value->count; i++) {
            write_value(out, value->items[i]);
            add_byte(out, ' ');
        }
        add_byte(out, ')');
        break;
    }
}

static void run(long records, long rounds)
{
    String **lines = GC_MALLOC(records * sizeof(String *));
    for (long index = 0; index < records; index++) {
        Builder out = new_builder();
        invent(&out, 3);
        lines[index] = new_string(out.bytes, out.length);
    }
    long sum = 0;
    for (long round = 0; round < rounds; round++) {
        Value **values = GC_MALLOC(records * sizeof(Value *));
        for (long index = 0; index < records; index++) {
            long at = 0;
            values[index] = parse(lines[index], &at);
        }
        for (long index = 0; index < records; index++) {
            Builder out = new_builder();
            write_value(&out, values[index]);
            String *line = new_string(out.bytes, out.length);
            sum = mix(sum, line->length + line->bytes[draw(line->length)]);
            lines[index] = line;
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
