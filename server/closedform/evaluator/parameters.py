"""Which letters of a definition are parameters, and generic values to stand in for them."""

from __future__ import annotations

from collections.abc import Collection, Iterable

from flint import fmpq

from closedform.core.domain import CUSTOMARY_INTEGERS
from closedform.core.functions import FUNCTIONS, integer_arguments
from closedform.core.functions.record import Genus
from closedform.core.task import Definition, Equation, Kind
from closedform.core.tree import Call, Ref, free_names, letters
from closedform.core.walks import nodes_of
from closedform.evaluator.numbers import Value

# Distinct prime denominators keep sums and differences of parameters off the integers and half-integers.
_DENOMINATORS = (7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47)


def generic_value(position: int, attempt: int = 0) -> Value:
    """A positive fraction of moderate size, another for each position and attempt."""
    lap, place = divmod(position + attempt, len(_DENOMINATORS))
    denominator = _DENOMINATORS[place]
    return fmpq(denominator // 2 + 2, denominator) + lap + (position + 2 * attempt + 1) % 3


def generic_values(names: Iterable[str], attempt: int = 0, whole: Collection[str] = ()) -> dict[str, Value]:
    """Values for parameters. Those named in `whole` get positive integers."""
    return {
        name: fmpq(5 + 2 * position + 3 * attempt) if name in whole else generic_value(position, attempt)
        for position, name in enumerate(sorted(names))
    }


def rule_variables(definition: Definition, rule: Equation) -> set[str]:
    """The letters over which a rule ranges. The edge of a table may use letters of its own."""
    variables = set(definition.variables)
    if isinstance(rule.lhs, Ref):
        for names in map(free_names, rule.lhs.args):
            if len(names) == 1:
                variables |= names
    return variables


def parameters_of(definitions: Collection[Definition]) -> set[str]:
    names: set[str] = set()
    for definition in definitions:
        for rule in definition.rules:
            names |= free_names(rule) - rule_variables(definition, rule)
        for value in definition.values:
            names |= free_names(value)
    return names - {definition.name for definition in definitions if definition.kind is Kind.CONSTANT}


def counting_parameters(definitions: tuple[Definition, ...]) -> set[str]:
    """The letters that are whole by their place or by custom, as m is in C(k, m) and in C(m, k)."""
    calls = nodes_of(Call, *definitions)
    counted = letters(arg for call in calls for arg in integer_arguments(call))
    counted |= (
        letters(call for call in calls if FUNCTIONS[call.name].genus is Genus.FACTORIAL) & CUSTOMARY_INTEGERS
    )
    return counted & parameters_of(definitions)
