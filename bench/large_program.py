"""Writes a program of any size, all of which is used, for timing the compiler."""

from __future__ import annotations

from string import Template

# Ordinary code: a struct with methods, an enum, a match, loops, a closure and the library.
PART = Template("""\
struct Item$n { id: int, name: str, next: Item$n? }

enum Shape$n { Dot, Line(int), Box(int, int) }

impl Item$n {
    fn total(self) -> int {
        var sum = self.id + self.name.len();
        var rest = self.next;
        while let item = rest {
            sum += item.id * $factor;
            rest = item.next;
        }
        return sum;
    }
}

fn area$n(shape: Shape$n) -> int {
    match shape {
        Shape$n.Dot => { return $n; }
        Shape$n.Line(length) => { return length; }
        Shape$n.Box(width, height) => { return width * height; }
    }
}

fn part$n(seed: int) -> int {
    var first = Item$n { id: seed, name: "part $n of {seed}", next: nil };
    let sizes: Vec<int> = Vec.new();
    for i in 0..seed % 7 {
        first = Item$n { id: i, name: "item", next: first };
        sizes.push(area$n(if i % 2 == 0 { Shape$n.Line(i) } else { Shape$n.Box(i, $factor) }));
    }
    let scale = fn(size: int) -> int { return size * $factor + first.id; };
    var sum = first.total() + area$n(Shape$n.Dot);
    for size in sizes {
        sum = (sum * 31 + scale(size)) & 0xffffff;
    }
    return sum;
}

""")

PARTS_PER_GROUP = 20


def caller(name: str, callees: list[str]) -> str:
    calls = "".join(f"    sum = {callee}(sum);\n" for callee in callees)
    return f"fn {name}(seed: int) -> int {{\n    var sum = seed;\n{calls}    return sum;\n}}\n\n"


def generate(line_count: int) -> str:
    """A program of about `line_count` lines that prints one number."""
    parts = range(max(1, line_count // (PART.template.count("\n") + 1)))
    groups = {f"group{first}": [f"part{n}" for n in parts[first:first + PARTS_PER_GROUP]]
              for first in parts[::PARTS_PER_GROUP]}
    return "".join([
        *(PART.substitute(n=n, factor=3 + n) for n in parts),
        *(caller(name, callees) for name, callees in groups.items()),
        caller("everything", list(groups)),
        'fn main() {\n    println("{everything(args().len() + 5)}");\n}\n',
    ])
