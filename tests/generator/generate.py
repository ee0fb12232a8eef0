#!/usr/bin/env python3
"""Prints the random program for a seed. It imports support.luge from its own folder.

The program is well typed and ends, and what it prints follows from its text alone: any two engines,
under any collector settings, must agree on it."""

import argparse
from random import Random

from expressions import Expressions
from helpers import Helpers
from model import Function, Scope, Type, Universe, Variable, block, commas
from operations import FAULTS
from patterns import Patterns
from statements import Statements

FUNCTIONS = 4
GLOBALS = 4
ROUNDS = 6
FUEL_PER_CALL = 50


class Program:
    def __init__(self, seed):
        self.random = Random(seed)
        self.name_count = 0
        self.has_threads = self.random.random() < 0.2
        self.universe = Universe(self.random)
        self.helpers = Helpers(self.universe)
        self.expressions = Expressions(self)
        self.patterns = Patterns(self)
        self.statements = Statements(self)
        global_types = [*self.universe.members, *(self.universe.any_type() for _ in range(GLOBALS))]
        self.globals = [Variable(f"g{n}", type, True) for n, type in enumerate(global_types)]
        self.functions = [self.new_signature(f"f{n}") for n in range(FUNCTIONS)]
        self.callees = []  # what the function being written may call

    def new_name(self):
        self.name_count += 1
        return f"v{self.name_count}"

    def new_signature(self, name):
        # Nine parameters do not fit in either processor's registers.
        count = self.random.choice([0, 1, 1, 2, 2, 3, 9])
        type = Type("fn", tuple(self.universe.any_type() for _ in range(count + 1)))
        owner = self.random.choice([None] * 6 + list(self.universe.members))
        if count == 1 and not owner:
            self.universe.add(type)  # so that the function is also used as a value
        return Function(name, type, owner)

    def define(self, function):
        # Recursion burns all the fuel at its first call, so most functions call only later ones.
        first_callee = 0 if self.random.random() < 0.15 else self.functions.index(function) + 1
        self.callees = self.functions[first_callee:]
        parameters = [Variable(self.new_name(), type) for type in function.type.parts[:-1]]
        listed = [f"{each.name}: {each.type}" for each in parameters]
        if function.owner:
            parameters.append(Variable("self", function.owner))
            listed.insert(0, "self")
        scope = Scope([*self.globals, *parameters], function.type.inner)
        body = self.statements.body(scope, self.random.randint(3, 7), 2, 2)
        lines = block(f"fn {function.name}({commas(listed)}) -> {scope.result}", body)
        return block(f"impl {function.owner}", lines) if function.owner else lines

    def main(self):
        self.callees = self.functions
        scope = Scope(list(self.globals))
        each_round = []
        for function in self.functions:
            call = self.expressions.call_of(function, scope, 1)
            each_round += [f"support.fuel = {FUEL_PER_CALL};",
                           self.helpers.note(function.type.inner, call)]
        each_round += [self.helpers.note(each.type, each.name) for each in self.globals]
        lines = block(f"for _ in 0..{ROUNDS}", [*each_round, 'println("{support.trace}");'])
        if self.has_threads:
            lines = ["let churn = support.start_churning();", *lines, 'println("{churn.join()}");']
        if self.random.random() < 0.15:
            lines.append(self.expressions.fill(self.random.choice(FAULTS), scope, 1))
        return block("fn main()", lines)

    def text(self):
        lines = ['import "support.luge";', *self.universe.declarations()]
        for each in self.globals:
            lines.append(f"var {each.name} = {self.helpers.make(each.type, 11)};")
        for function in self.functions:
            lines += self.define(function)
        lines += self.main()
        return "\n".join([*lines, *self.helpers.lines(), ""])


def generate(seed):
    return Program(seed).text()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seed", type=int)
    print(generate(parser.parse_args().seed), end="")
