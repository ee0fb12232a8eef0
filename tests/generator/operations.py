"""The operators and library calls on scalars and strings, as templates.

In a template `$int` stands for any expression of that type. None of them can panic."""

import re

HOLE = re.compile(r"\$(int|byte|float|bool|str)")


def each(template, signs):
    return [template.replace("@", sign) for sign in signs.split()]


LITERALS = {
    "int": ["0", "1", "2", "3", "7", "-1", "-5", "63", "64", "255", "1_000", "0b101", "0x7fffffff",
            "0x100000000", "9223372036854775807", "-9223372036854775808"],
    "byte": ["'a'", "'0'", "' '", r"'\0'", r"'\n'", r"'\x7f'", r"'\x80'", r"'\xff'"],
    "float": ["0.0", "-0.0", "0.1", "0.5", "1.0", "-2.5", "2.0", "10.0", "255.5", "1e19", "-1e308",
              "5e-324"],
    "bool": ["true", "false"],
    "str": ['""', '"a"', '"ab"', '" 12 "', '"-34"', '"2.5e1"', '"a,b,,c"', '"é"', r'"\0\xff\{"'],
}

OPERATIONS = {
    "int": [
        *each("($int @ $int)", "+ - * + - * & | ^ << >> >>>"),
        *each("($int @ ($int | 1))", "/ %"),
        *each("($int @)", "/8 %8 /-1 %-1 /7"),
        *each("@($int, $int)", "min max"),
        *each("(@($int))", "- ~ abs"),
        *each("($@ as int)", "byte float bool"),
        *each("hash($@)", "int byte bool str"),
        "($str).len()", "(($str).find($str) ?? $int)", "(($str).to_int() ?? $int)",
        "($str).split($str).len()", "support.labs($int >> 1)", "support.strlen($str)",
        "support.toupper($byte as int)",
    ],
    "byte": [
        *each("($byte @ $byte)", "+ - * & | ^"),
        *each("($byte @ ($byte | 1))", "/ %"),
        *each("($@ as byte)", "int float"),
        "(~$byte)", "max($byte, $byte)", '($str + "xy")[$int & 1]',
    ],
    "float": [
        *each("($float @ $float)", "+ - * / + - * /"),
        *each("(@($float))", "- fabs sqrt floor ceil sin cos exp log support.fabsf"),
        *each("@($float, $float)", "min max pow"),
        *each("($@ as float)", "int byte"),
        "(($str).to_float() ?? $float)",
    ],
    "bool": [
        *(f"(${kind} {sign} ${kind})" for kind in ("int", "byte", "float", "str")
          for sign in ("==", "!=", "<", "<=", ">", ">=")),
        *each("($bool @ $bool)", "&& || && || == !="),
        *each("($str).@($str)", "contains starts_with ends_with"),
        "(!$bool)", "(($str).to_int() == $int)", "(($str).to_float() != ($str).to_float())",
    ],
    "str": [
        *each('"<{($@)}>"', "int byte float bool"),
        *each("support.clip(@)", '$str+$str $str+$str "{($str)}{($int)}" "{($float):.2}"'),
        "support.clip(($str).repeat($int & 3))", "support.clip(($str).replace($str, $str))",
        "support.clip(join(($str).split($str), $str))", "($str).trim()",
        '($str + "xyz").slice($int & 1, 3)', "from_bytes([$byte, $byte])", "min($str, $str)",
        "support.stamp($str, $int)",
    ],
}

ASSIGNMENTS = {
    "int": "+= -= *= &= |= ^= <<= >>= >>>=".split(),
    "byte": "+= -= *= &= |= ^=".split(),
    "float": "+= -= *= /=".split(),
}

# A program may end with one of these, which panic more often than not.
FAULTS = [
    "support.note($int / ($int & 0));",
    "support.note([1, 2][$int]);",
    "support.note(($str).to_int()!);",
    "support.note([0; ($int & 3) - 3].len());",
    "support.note(($str).slice(2, $int).len());",
    "assert($bool && $bool);",
    'panic("gave up at {($int)}");',
    "exit($int & 63);",
]
