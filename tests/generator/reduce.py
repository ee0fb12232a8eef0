"""Shrinks a program by deleting statements and blocks for as long as it still fails."""


def statement_end(lines, start):
    """The line after the statement at `start`, going by the generator's indentation."""
    if not lines[start].endswith("{"):
        return start + 1
    closing = lines[start][:-len(lines[start].lstrip())] + "}"
    return lines.index(closing, start) + 1


def reduce(text, still_fails):
    lines = text.splitlines()
    while True:
        before = len(lines)
        # From the bottom up, a variable's uses go before its declaration.
        for is_block in (True, False):
            for start in reversed(range(len(lines))):
                if lines[start].strip() == "}" or lines[start].endswith("{") != is_block:
                    continue
                shorter = lines[:start] + lines[statement_end(lines, start):]
                if still_fails("\n".join([*shorter, ""])):
                    lines = shorter
        if len(lines) == before:
            return "\n".join([*lines, ""])
