"""Facts as the formulas that state them, in the notation of their definition."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from closedform.analysis.facts import Fact, FactKind
from closedform.core import tree
from closedform.core.task import Definition, Kind
from closedform.core.tree import Add, Call, Const, Div, Mul, Neg, Node, Num, Pow, Ref, Relation, Sym
from closedform.core.walks import (
    added,
    equality,
    negated,
    nodes_of,
    renamed,
)
from closedform.render.notation import letters

_INFINITY = Const("oo")


def subject(definition: Definition) -> Node:
    """`a_n`, `f(x)`, a constant's letter, or the bare expression itself."""
    if not definition.name:
        return definition.rules[0].rhs
    if definition.kind is Kind.CONSTANT:
        return Sym(definition.name)
    return Ref(definition.name, tuple(map(Sym, definition.variables)), definition.subscripts)


def named(definition: Definition) -> Definition:
    """A bare list of terms is called a_n, since the list itself is no left side."""
    rule = definition.rules[0] if definition.rules and not definition.name else None
    if rule is None or not isinstance(tree.ungrouped(rule.rhs), tree.Listing):
        return definition
    return respelled(replace(definition, subscripts=1), tree.fresh_name(letters(definition), "abc"))


def respelled(definition: Definition, name: str) -> Definition:
    """A definition by one formula, under another name: b_n = ... for a_n = ..."""
    definition = replace(definition, name=name)
    return replace(definition, rules=(replace(definition.rules[0], lhs=subject(definition)),))


def is_about_coefficients(fact: Fact, definition: Definition) -> bool:
    """Whether a fact about a function speaks of its Taylor coefficients."""
    is_indexed = fact.kind.spec.is_about_terms and fact.variables != definition.variables
    return definition.kind is Kind.FUNCTION and is_indexed


def index(fact: Fact, definition: Definition) -> str:
    """The letter that counts the terms or coefficients."""
    if definition.kind is Kind.SEQUENCE and fact.power is None:
        return definition.variables[0]
    if fact.variables and fact.variables != definition.variables:
        return fact.variables[0]
    return tree.fresh_name(letters(definition), "nkm")


def _term(fact: Fact, definition: Definition) -> Node:
    """What a closed form, a list of terms or an estimate is of."""
    function = subject(definition)
    if not is_about_coefficients(fact, definition):
        return function
    x, n = definition.variables[0], index(fact, definition)
    if fact.point is None or fact.point == Num(0):
        return tree.Coefficient(function, x, fact.power or Sym(n))
    t = tree.fresh_name({n, *letters(definition, fact.point)}, "thuw")
    at_infinity: dict[Node, Node] = {_INFINITY: Div(Num(1), Sym(t)), Neg(_INFINITY): Neg(Div(Num(1), Sym(t)))}
    nearby = at_infinity.get(fact.point, Add((fact.point, Sym(t))))
    return tree.Coefficient(tree.substitute(function, {x: nearby}), t, fact.power or Sym(n))


def validity(fact: Fact, definition: Definition) -> Relation | None:
    """The range `n >= start`, for the facts that have one."""
    if fact.start is None or not fact.kind.spec.has_range:
        return None
    if definition.kind is not Kind.SEQUENCE and not is_about_coefficients(fact, definition):
        return None
    return Relation((Sym(index(fact, definition)), tree.integer(fact.start)), (">=",))


def _right(fact: Fact, definition: Definition) -> Node:
    assert fact.expr is not None
    return _styled(fact.expr, definition)


def value(fact: Fact, definition: Definition) -> Relation:
    """The subject, or its coefficient, with its formula: a_n = 2^n."""
    return equality(_term(fact, definition), _right(fact, definition))


def estimate(fact: Fact, definition: Definition) -> Relation:
    return Relation(value(fact, definition).sides, ("~",))


def equation(fact: Fact, definition: Definition) -> Relation:
    return equality(_right(fact, definition), Num(0))


def listing(fact: Fact, definition: Definition) -> Relation:
    return equality(_term(fact, definition), tree.Listing((*fact.exprs, tree.Dots())))


def on_powers(fact: Fact, definition: Definition) -> Relation:
    assert fact.power is not None
    return equality(Ref(definition.name, (fact.power,), definition.subscripts), _right(fact, definition))


def generating(fact: Fact, definition: Definition) -> Relation:
    return equality(_generating_series(fact, definition), _right(fact, definition))


def expansion(fact: Fact, definition: Definition) -> Relation:
    return equality(subject(definition), _with_error_term(_right(fact, definition), fact, definition))


def general_solution(fact: Fact, definition: Definition) -> Relation | None:
    solution = _combination(fact, definition)
    return None if solution is None else equality(subject(definition), _styled(solution, definition))


def unknown(fact: Fact, definition: Definition) -> Relation | None:
    """What the unknown of an equation stands for, unless it is the subject under its own name."""
    if not fact.kind.spec.is_equation or fact.expr is None:
        return None
    used = next((n for n in tree.walk(fact.expr) if isinstance(n, Ref) and n.name == fact.unknown), None)
    if used is None:
        return None
    head = Ref(used.name, tuple(map(Sym, fact.variables)), used.subscripts)
    if definition.kind is Kind.SEQUENCE and not fact.kind.spec.is_about_terms:
        return equality(head, _generating_series(fact, definition))
    meaning = _term(fact, definition)
    return None if isinstance(meaning, Ref) and meaning.name == head.name else equality(head, meaning)


def _generating_series(fact: Fact, definition: Definition) -> Node:
    pairs = list(zip(definition.variables, fact.variables, strict=False))
    powers: list[Node] = [Pow(Sym(x), Sym(n)) for n, x in pairs]
    if fact.kind is FactKind.EGF:
        powers[0] = Div(powers[0], Call("factorial", (Sym(pairs[0][0]),)))
    series: Node = Mul((subject(definition), *powers))
    for n, _ in reversed(pairs):
        series = tree.Sum(series, n, tree.integer(fact.start or 0), _INFINITY)
    return series


def _with_error_term(expr: Node, fact: Fact, definition: Definition) -> Node:
    if fact.order is None:
        return expr
    base: Node = Sym((fact.variables or definition.variables)[0])
    order, point = fact.order, fact.point
    if point in (_INFINITY, Neg(_INFINITY)):
        order = order if order == Num(0) else negated(order)
    elif point is not None and point != Num(0):
        base = Add((base, negated(point)))
    size = Num(1) if order == Num(0) else base if order == Num(1) else Pow(base, order)
    terms = () if expr == Num(0) else tree.terms_of(expr)
    return added((*terms, tree.Order("O", size)))


def _combination(fact: Fact, definition: Definition) -> Node | None:
    """c_1 times the first solution, and so on, and then the particular one."""
    taken = {name.partition("_")[0] for name in letters(definition, *fact.exprs)}
    letter = next((c for c in "cCkKAB" if c not in taken), "kappa")
    names = [f"{letter}_{i + 1}" for i in range(len(fact.exprs))] if len(fact.exprs) != 1 else [letter]
    terms = [_multiple(Sym(name), solution) for name, solution in zip(names, fact.exprs, strict=True)]
    if fact.expr is not None and fact.expr != Num(0):
        terms += tree.terms_of(fact.expr)
    return added(terms) if terms else None


def _multiple(constant: Node, solution: Node) -> Node:
    match solution:
        case Num(1):
            return constant
        case Neg(operand):
            return _multiple(constant, operand)
        case Div(above, below):
            return Div(_multiple(constant, above), below)
        case Mul((first, *rest)):
            return Mul((_multiple(constant, first), *rest))
    return Mul((constant, solution))


def _styled(expr: Node, definition: Definition) -> Node:
    """With `log` for `ln`, if that is what the author writes."""
    used = {n.name for n in tree.walk(definition) if isinstance(n, Call) and len(n.args) == 1}
    return renamed(expr, Call, {"ln": "log"}) if "log" in used and "ln" not in used else expr


def with_named_roots(
    facts: Sequence[Fact], definition: Definition
) -> tuple[list[Fact], dict[tree.Root, Node]]:
    """The facts with a letter in the place of each root of a polynomial, and those letters."""
    trees = [node for fact in facts for node in (fact.expr, *fact.exprs) if node is not None]
    roots = list(dict.fromkeys(nodes_of(tree.Root, *trees)))
    if not roots:
        return list(facts), {}
    taken = {name.partition("_")[0] for name in letters(definition, *trees)}
    letter = next((name for name in ("rho", "lambda", "theta", "xi") if name not in taken), "varrho")
    names: dict[tree.Root, Node] = {
        root: Sym(f"{letter}_{i + 1}" if len(roots) > 1 else letter) for i, root in enumerate(roots)
    }

    def put(node: Node) -> Node:
        return names[node] if isinstance(node, tree.Root) else tree.map_children(node, put)

    return [replace(f, expr=f.expr and put(f.expr), exprs=tuple(map(put, f.exprs))) for f in facts], names
