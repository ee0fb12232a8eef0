/* Advice for syntax errors that come from the habits of other languages. A habit is known by the
 * text on each side of the place where the parser stopped. */
#include "frontend/syntax/parser.h"

#include <string.h>

typedef struct habit {
    const char *wanted; /* what the parser expected; "" for anything */
    const char *before; /* the end of what it has read */
    const char *after;  /* the start of what it has not */
    const char *advice;
} habit;

#define CLOSURE "a closure is written `fn(x: int) -> int { return x; }`"
#define FIELD_VALUE "each field needs its value, as in `x: x`"
#define NO_POINTERS "there is no `&` or `*` for references; structs and arrays are always shared"
#define STEP "there is no `++` or `--`; write `+= 1` or `-= 1`"

/* The first that fits is taken. */
static const habit habits[] = {
    {"", "mut", "", "there is no `mut`; a variable that can be assigned is declared with `var`"},
    {"", "", "::", "the parts of a name are joined by `.`, as in `Vec.new()`"},
    {"", "", "and", "write `&&`"},
    {"", "", "or", "write `||`"},
    {"", "not", "", "write `!`"},
    {"", "elif", "", "write `else if`"},
    {"a declaration", "", "const", "a constant is a global, declared with `let`"},
    {"a declaration", "", "use", "another file is used with `import \"path.luge\";`"},
    {"a name", "for", "(", "a loop is `for i in 0..n { ... }` or `for x in items { ... }`"},
    {"a type", "", "&", NO_POINTERS},
    {"a type", "", "*", NO_POINTERS},
    {"an expression", "", "&", NO_POINTERS},
    {"an expression", "", "|", CLOSURE},
    {"an expression", "+", "+", STEP},
    {"an expression", "--", "", STEP},
    {"an expression", "..", "=", "a range never includes its end; write `a..b + 1`"},
    {"`)`", "", ",", "there are no tuples; declare a struct"},
    {"`:`", "", ",", FIELD_VALUE},
    {"`:`", "", "}", FIELD_VALUE},
    {"`;`", "const", "", "a variable that cannot be assigned is declared with `let`"},
    {"`;`", "", "=>", CLOSURE},
    {"`=`", "Some", "(", "`if let x = optional` unwraps it, without `Some`"},
    {"`=>`", "", "|", "an arm has one pattern; give each an arm of its own"},
    {"`=>`", "", "if", "an arm has no guard; put the `if` in its body"},
    {"`=>`", "", "..", "a range is not a pattern; bind a name and compare it"},
    {"`]`", "", "..", "a part is taken with `.slice(from, to)`"},
    {"`{`", ")", ":", "the type of a result follows `->`"},
    {"", "", "?.", "there is no `?.`; unwrap the optional with `if let`, `??` or `!`"},
    {"", "", "?",
     "there is no `?` operator; choose with `if c { a } else { b }`, or unwrap with "
     "`if let`, `??` or `!`"},
};

/* Whether `part` stands at `start`, and neither of its ends is in the middle of a word. */
static bool stands_at(const luge_source *source, size_t start, const char *part)
{
    size_t size_bytes = strlen(part);
    const char *text = source->text + start;
    if (size_bytes == 0) {
        return true;
    }
    if (strncmp(text, part, size_bytes) != 0) {
        return false;
    }
    bool joins_left = start > 0 && luge_is_word_byte(text[-1]) && luge_is_word_byte(part[0]);
    bool joins_right =
        luge_is_word_byte(text[size_bytes]) && luge_is_word_byte(part[size_bytes - 1]);
    return !joins_left && !joins_right;
}

static bool shows(const luge_parser *parser, const char *wanted, const habit *known)
{
    const luge_source *source = &parser->file->source;
    size_t before_bytes = strlen(known->before);
    return (known->wanted[0] == '\0' || strcmp(known->wanted, wanted) == 0) &&
           before_bytes <= parser->previous.end &&
           stands_at(source, parser->previous.end - before_bytes, known->before) &&
           stands_at(source, parser->token.span.start, known->after);
}

void luge_parser_explain_habit(const luge_parser *parser, luge_diagnostic *error,
                               const char *wanted)
{
    for (size_t index = 0; index < LUGE_COUNT_OF(habits); index++) {
        if (shows(parser, wanted, &habits[index])) {
            luge_help(error, "%s", habits[index].advice);
            return;
        }
    }
}
