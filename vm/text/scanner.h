/* The tokens of .lbc text.
 *
 * Only the first error is kept. After it the scanner is at the end of the text for good, so the
 * reader goes on with harmless values, and need test for failure only before it trusts one. */
#ifndef LUGE_VM_TEXT_SCANNER_H
#define LUGE_VM_TEXT_SCANNER_H

#include "support/error.h"
#include "vm/bytecode.h"

typedef enum luge_lbc_kind {
    LUGE_LBC_END,
    LUGE_LBC_NEWLINE,
    LUGE_LBC_WORD,     /* a keyword or a bare name */
    LUGE_LBC_STRING,   /* in double quotes */
    LUGE_LBC_NUMBER,   /* anything that starts like one */
    LUGE_LBC_REGISTER, /* %name */
    LUGE_LBC_ALIAS,    /* $name */
    LUGE_LBC_SIGN,
} luge_lbc_kind;

typedef struct luge_lbc_token {
    luge_lbc_kind kind;
    const char *start;
    size_t size_bytes;
    const char *line_start;
    uint32_t line;
} luge_lbc_token;

typedef struct luge_scanner {
    luge_arena *arena;
    const char *path;
    const char *end;           /* a NUL lies here */
    luge_lbc_token token;      /* the next to be taken; assign it to go back or forth */
    const char *function_name; /* of the body that is being read, for errors; or NULL */
    luge_error *error;
    bool failed;
} luge_scanner;

/* Scans the first token of `text`. The scanner's `arena`, `path` and `error` must be set. */
void luge_scan_start(luge_scanner *scanner, const char *text, size_t size_bytes);

/* Takes the next token, and returns it. */
luge_lbc_token luge_scan(luge_scanner *scanner);

/* Reports an error at a token, unless there has been one. */
void luge_scan_fail(luge_scanner *scanner, luge_lbc_token place, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Reports that the next token is not what was `expected`. */
void luge_scan_expected(luge_scanner *scanner, const char *expected);

/* Whether the next token is the word or sign `text`. */
bool luge_scan_is(const luge_scanner *scanner, const char *text);

/* The same, and if so takes it. */
bool luge_scan_accept(luge_scanner *scanner, const char *text);

/* Takes the word or sign `text`, or fails. */
void luge_scan_expect(luge_scanner *scanner, const char *text);

/* Whether the line is over. */
bool luge_scan_at_line_end(const luge_scanner *scanner);

/* Fails unless the line is over, and goes on to the next that has a token. */
void luge_scan_next_line(luge_scanner *scanner);

/* For `for (size_t count = 0; luge_scan_item(scanner, count, ")"); count++)`: whether another item
 * of a list follows. Takes the comma before it, or else `close`. A list may span lines. */
bool luge_scan_item(luge_scanner *scanner, size_t count, const char *close);

/* A copy of the token's text, as it was written. */
const char *luge_token_text(const luge_scanner *scanner, luge_lbc_token token);

/* Takes a string literal. */
luge_bytes luge_scan_string(luge_scanner *scanner);

/* Takes a string literal without a NUL in it. */
const char *luge_scan_text(luge_scanner *scanner);

/* Takes a name, bare or in quotes. */
const char *luge_scan_name(luge_scanner *scanner);

/* Takes an int: decimal with an optional minus, or hexadecimal. */
int64_t luge_scan_int(luge_scanner *scanner);

/* Takes a line, a column or an index. */
uint32_t luge_scan_count(luge_scanner *scanner);

/* Takes a float. */
double luge_scan_float(luge_scanner *scanner);

#endif
