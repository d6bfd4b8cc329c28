"""Definitions that do not have their subject alone on the left, solved for it.

`k! T(n,k) = s` gives T(n,k) = s/k!, and `x/(e^x - 1) = Σ b_n x^n/n!` gives b_n = n! [x^n] x/(e^x - 1).
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from closedform.core.task import Equation, Kind
from closedform.core.tree import (
    Add,
    Coefficient,
    Div,
    Group,
    Listing,
    Matrix,
    Mul,
    Neg,
    Node,
    Num,
    Order,
    Pow,
    Ref,
    Relation,
    Sum,
    Sym,
    free_names,
    holds,
    letters,
    refs,
    shifted,
)
from closedform.core.walks import negated, nodes_of
from closedform.reader.meaning.bindings import Bindings, Draft
from closedform.reader.meaning.cues import Cue
from closedform.reader.meaning.layout import Item
from closedform.reader.meaning.rules import CandidateRule, RuleForm, as_rule
from closedform.reader.meaning.shapes import VARIABLE_LETTERS, is_choice, is_fixed, is_readable
from closedform.reader.meaning.standard import BESSEL_LETTERS

_REACH = 12  # items


def is_general_term(ref: Ref) -> bool:
    """Whether its arguments are distinct letters, as those of `T(n, k)` are."""
    is_plain = bool(ref.args) and all(isinstance(arg, Sym) for arg in ref.args)
    return is_plain and ref.order is None and len(set(ref.args)) == len(ref.args)


def with_function_first(relation: Relation) -> Relation:
    """`x = y(x) e^{y(x)}` is an equation for y, and gives x no value."""
    match relation:
        case Relation((Sym() as variable, value), ("=",)) if variable.name in VARIABLE_LETTERS:
            found = refs(value)
            if len(found) > 1 and set(found) == {Ref(found[0].name, (variable,))}:
                return replace(relation, sides=(value, variable))
    return relation


def implicit_rule(
    relation: Relation, item: Item, bindings: Bindings
) -> tuple[CandidateRule, tuple[Node, ...]] | None:
    """The rule for the one object in the chain that has no definition yet, and the sides left to compare."""
    if item.mood is Cue.SUPPOSE or not set(relation.operators) <= {"=", ":="}:
        return None
    unknowns = [ref for ref in refs(relation) if not bindings.is_defined(ref, item)]
    if len(unknowns) != 1 or not is_general_term(unknown := unknowns[0]) or unknown in relation.sides:
        return None
    side = next(side for side in relation.sides if any(ref is unknown for ref in refs(side)))
    other = next(other for other in reversed(relation.sides) if other is not side)
    is_introduced = item.mood is Cue.DEFINE or ":=" in relation.operators
    if not (is_introduced or _is_evident(unknown, side, item)):
        return None
    if side.span and _has_formula_nearby(unknown, side, item):  # A series recalled from above has no span.
        return None
    if not all(_is_given(ref, item, bindings) for ref in refs(side, other) if ref is not unknown):
        return None
    if not holds(side, Sum) and letters(unknown.args).isdisjoint(free_names(other)):
        return None
    if not (is_readable(other) and is_readable(side)) or holds(relation, Order, Matrix, Listing):
        return None
    equation = _solved_for(unknown, side, other)
    if equation is None:
        return None
    rule = as_rule(replace(equation, span=relation.span), unknown.name, whole=False, coupled=False)
    if rule is None or letters(rule.pattern.args).isdisjoint(free_names(rule.equation.rhs)):
        return None
    return replace(rule, form=RuleForm.BUILT), tuple(s for s in relation.sides[1:] if s is not side)


def rests_on_unknown(draft: Draft, item: Item, bindings: Bindings) -> bool:
    """Whether it is built from something that has no formula, as `G(x) = Σ a_n x^n` is from a count."""
    terms = refs(*(rule.rhs for rule, _ in draft.rules)) if draft.form is RuleForm.BUILT else []
    return any(not (_is_usual(term) or bindings.is_defined(term, item)) for term in terms)


def series_equation(old: Draft, rule: CandidateRule, item: Item) -> Relation | None:
    """`Σ a_n x^n = 1/(1 - x)`, when a function that was defined as that series gets this formula."""
    (series, place), *others = old.rules
    is_same = not others and series.lhs == rule.equation.lhs and holds(series.rhs, Sum)
    is_here = place.sentence.scope.section is item.sentence.scope.section and item.mood is not Cue.DEFINE
    if is_same and is_here and rule.form is RuleForm.CLOSED:
        return Relation((shifted(series.rhs, None), rule.equation.rhs), ("=",), span=rule.equation.span)
    return None


def _is_usual(ref: Ref) -> bool:
    return ref.name in ("H", *BESSEL_LETTERS) or is_choice(ref)


def _is_given(ref: Ref, item: Item, bindings: Bindings) -> bool:
    """Whether it has a formula to expand. For the solution of an equation, a series is rather an ansatz."""
    draft = bindings.of(ref, item)
    if draft is None or draft.kind is not Kind.FUNCTION:
        return True
    is_explicit = draft.form not in (RuleForm.IMPLICIT, RuleForm.EXPANSION)
    return is_explicit and draft.is_near(item) and not rests_on_unknown(draft, item, bindings)


def _is_evident(unknown: Ref, side: Node, item: Item) -> bool:
    """Whether it is the coefficient of a series, or a displayed multiple, and has no usual meaning."""
    if _is_usual(unknown):
        return False
    return holds(side, Sum) or (item.formula.display and any(f is unknown for f in _factors(side, 1)))


def _has_formula_nearby(unknown: Ref, side: Node, item: Item) -> bool:
    """Whether another equation defines it better: one in the sentence, or an explicit one in the next."""
    following = item.sentence.following if holds(side, Sum) else None
    following = following if following and following.shares_passage(item.sentence) else None
    for other in (*item.sentence.items[:_REACH], *(following.items[:_REACH] if following else ())):
        match other.node:
            case Relation((Ref(unknown.name) as left, value, *_), ("=" | ":=", *_)) if other is not item:
                is_explicit = is_general_term(left) and not refs(value)
                if is_explicit or (other.sentence is item.sentence and not is_fixed(left)):
                    return True
    return False


def _solved_for(unknown: Ref, side: Node, other: Node) -> Equation | None:
    """The equation `side = other`, in whose left side the unknown stands once, as a formula for it."""
    if value := _isolated(unknown, side, other):
        return Equation(unknown, value)
    for series in nodes_of(Sum, side):
        if any(ref is unknown for ref in refs(series)) and (total := _isolated(series, side, other)):
            return _coefficient(unknown, series, total)
    return None


def _isolated(target: Node, side: Node, value: Node) -> Node | None:
    """The target's value, if only sums, products and quotients lie between the side and it."""
    if side is target:
        return value
    steps: list[tuple[Node, Node]] = []
    match side:
        case Group(body):
            steps = [(body, value)]
        case Neg(operand):
            steps = [(operand, Neg(_bracketed(value)))]
        case Add(terms):
            steps = [(t, Add((value, *(negated(o) for o in terms if o is not t)))) for t in terms]
        case Mul(factors):
            steps = [(f, Div(value, _product([o for o in factors if o is not f]))) for f in factors]
        case Div(numerator, denominator):
            steps = [(numerator, Mul((_bracketed(denominator), _bracketed(value))))]
    return next(filter(None, (_isolated(target, part, rest) for part, rest in steps)), None)


def _coefficient(unknown: Ref, series: Sum, total: Node) -> Equation | None:
    index = series.variable
    if series.conditions or series.lower is None or Sym(index) not in unknown.args:
        return None
    above, below = list(_factors(series.body, 1)), list(_factors(series.body, -1))
    if index in free_names(total) or not any(factor is unknown for factor in above):
        return None
    for power in above:
        if isinstance(power, Pow) and isinstance(power.base, Sym) and index in free_names(power.exponent):
            x, weights = power.base.name, [f for f in above if f is not power and f is not unknown]
            if x in free_names(total) and x not in letters((unknown, power.exponent, *weights, *below)):
                value = _product([*below, Coefficient(_bracketed(total), x, power.exponent)])
                start = Relation((Sym(index), series.lower), (">=",))
                conditions = () if series.lower == Num(0) and len(unknown.args) > 1 else (start,)
                return Equation(unknown, Div(value, _product(weights)) if weights else value, conditions)
    return None


def _factors(node: Node, level: int) -> Iterator[Node]:
    """Those of the numerator for the level 1, and of the denominator for -1."""
    if isinstance(node, Mul):
        for factor in node.factors:
            yield from _factors(factor, level)
    elif isinstance(node, Div):
        yield from _factors(node.numerator, level)
        yield from _factors(node.denominator, -level)
    elif level > 0:
        yield _bracketed(node)


def _product(factors: Sequence[Node]) -> Node:
    return factors[0] if len(factors) == 1 else Mul(tuple(factors))


def _bracketed(node: Node) -> Node:
    return Group(node) if isinstance(node, Add | Neg) else node
