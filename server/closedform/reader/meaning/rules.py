"""What an equation could define: its unknown, the unknown's variables, and the form of the rule."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto

from closedform.core.task import Equation, Kind
from closedform.core.tree import (
    Add,
    Call,
    Coefficient,
    Const,
    Div,
    Dots,
    Group,
    Iterated,
    Listing,
    Mul,
    Node,
    Num,
    Order,
    Pow,
    Ref,
    Sym,
    free_names,
    holds,
    letters,
    refs,
    ungrouped,
    walk,
)
from closedform.reader.meaning.conditions import is_lower_bound
from closedform.reader.meaning.shapes import (
    INDEX_LETTERS,
    VARIABLE_LETTERS,
    counting_letters,
    first_of,
    is_closed,
    is_fixed,
    shift,
    whole_number,
)

_INITIALS = ("p", "h", "c")  # of particular, homogeneous and complementary


class RuleForm(Enum):
    CLOSED = auto()  # a formula written out
    BUILT = auto()  # from sums or from other objects
    EXPANSION = auto()  # some terms, and dots or an error term
    LIST = auto()
    IMPLICIT = auto()  # a recurrence, or a differential or polynomial equation


@dataclass(frozen=True, slots=True)
class CandidateRule:
    """An equation, read as one about `name`."""

    name: str
    equation: Equation
    form: RuleForm
    kind: Kind
    variables: tuple[str, ...]
    pattern: Ref  # the unknown's most general occurrence

    @property
    def solved(self) -> bool:
        """Whether the unknown stands alone on the left."""
        return isinstance(self.equation.lhs, Ref) and self.equation.lhs.name == self.name


def as_rule(equation: Equation, name: str, *, whole: bool, coupled: bool) -> CandidateRule | None:
    """`whole` says that the prose speaks of integers, `coupled` that other unknowns are in it too."""
    own = [ref for ref in refs(equation.lhs, equation.rhs) if ref.name == name and not is_fixed(ref)]
    if is_series_of_namesake(equation):
        own = [ref for ref in own if not ref.subscripts]
    if not own or len({len(ref.args) for ref in own}) > 1:
        return None
    nested = any(refs(*(arg for ref in own for arg in ref.args)))
    if nested and (equation.lhs is not own[0] or refs(*own[0].args)):
        return None
    if (
        own[0].subscripts
        and name in free_names(equation)
        and letters(own[0].args) <= {*VARIABLE_LETTERS, "y"}
    ):
        return None  # a partial derivative: `u_t = 2u`
    if equation.lhs is own[0] and own[0].order is not None and free_names(own[0].order):
        return None  # a formula for all derivatives, or for iterates
    if equation.lhs is own[0] and own[0].order == Num(0):
        return None  # a convention, or the first of some iterates
    if any(ref.order is not None and ref.subscripts == len(ref.args) for ref in own):
        return None  # a label: `a_n^{(1)}`, `a'_n`
    if equation.lhs is own[0] and len(own) == 1 and _is_label(own[0], equation.rhs):
        return None
    solved = equation.lhs is own[0] and own[0].order is None
    if solved and len(own) == 1 and not (coupled and _is_shifted(own[0])):
        form = _explicit_form(equation.rhs)
    elif (solved or not holds(equation, Dots)) and (coupled or _determines(equation, own)):
        form = RuleForm.IMPLICIT
    else:
        return None
    pattern = max(own, key=lambda ref: len(letters(ref.args) & free_names(equation)))
    variables = _variables(equation, pattern)
    moving = letters(arg for ref in own for arg in ref.args) & free_names(equation)
    if not variables or moving - set(variables) - _divisors(own):
        return None  # as in `T_n = 2^k T_{n-k} + ...`, which holds for many k
    return CandidateRule(
        name, equation, form, _kind(equation, own, variables, form, whole), variables, pattern
    )


def _is_label(ref: Ref, value: Node) -> bool:
    """Whether the subscript is an initial, as in `y_p = Ax + B` for a particular solution."""
    match ref:
        case Ref(_, (Sym(letter),), 1) if letter not in INDEX_LETTERS and letter not in free_names(value):
            return letter in _INITIALS or not free_names(value).isdisjoint(VARIABLE_LETTERS)
    return False


def is_series_of_namesake(equation: Equation) -> bool:
    """Whether one letter names a function and its coefficients: `F(x) = \\sum F_n x^n`."""
    match equation.lhs:
        case Ref(name, (Sym(variable),), 0, None) if variable in VARIABLE_LETTERS:
            return any(ref.name == name and ref.subscripts for ref in refs(equation.rhs))
    return False


def _divisors(own: Sequence[Ref]) -> set[str]:
    """The letters that divide an index, as b does in `T(n/b)`."""
    return letters(part.denominator for ref in own for part in walk(ref) if isinstance(part, Div))


def divides(equation: Equation, name: str) -> bool:
    """Whether it gives a term by terms at fractions of its index."""
    own = [ref for ref in refs(equation.rhs) if ref.name == name]
    return isinstance(equation.lhs, Ref) and bool(own) and all(holds(ref, Div) for ref in own)


def without_ratio(rule: Equation) -> Equation:
    """`t_{k+1} / t_k = r(k)` multiplied out, as it is meant even where the terms end in zeros."""
    match rule.lhs:
        case Div(Ref(name, (first,), _, None) as above, Ref(other, (second,), _, None) as below):
            if name == other and None not in (shift(first), shift(second)) and not refs(rule.rhs):
                return replace(rule, lhs=above, rhs=Mul((Group(rule.rhs), below)))
    return rule


def _is_shifted(ref: Ref) -> bool:
    return any(shift(arg) for arg in ref.args)


def _explicit_form(value: Node) -> RuleForm:
    value = ungrouped(value)
    if isinstance(value, Listing):
        return RuleForm.LIST
    endless = isinstance(value, Add) and holds(value.terms[-1], Dots)
    if holds(value, Order) or (endless and not holds(value, Ref)):
        return RuleForm.EXPANSION
    return RuleForm.CLOSED if is_closed(value) else RuleForm.BUILT


def _determines(equation: Equation, own: Sequence[Ref]) -> bool:
    """Whether the unknown is tied to itself, so that the equation is more than a remark on it."""
    for part in walk(equation):
        endless = isinstance(part, Iterated) and isinstance(part.upper, Const)
        if (endless or isinstance(part, Coefficient)) and any(ref in own for ref in refs(part)):
            return False
    indexed = own[0].subscripts or letters(own[0].args) <= set(INDEX_LETTERS)
    if len(set(own) if indexed else own) > 1 or own[0].order is not None:
        return True
    if not own[0].subscripts and any(isinstance(p, Pow) and p.base is own[0] for p in walk(equation)):
        return True
    # One occurrence under a finite sum, as in the recurrence of the Bernoulli numbers.
    return (
        not letters(own[0].args) <= free_names(equation)
        and (is_closed(equation.rhs) or (is_closed(equation.lhs) and bool(free_names(equation.lhs))))
        and len(refs(equation)) == 1
    )


def _variables(equation: Equation, pattern: Ref) -> tuple[str, ...]:
    free = free_names(equation)
    found: list[str] = []
    for arg in pattern.args:
        names = (free_names(arg) & free) - set(found)
        if not names and free_names(arg) - free:
            names = set(counting_letters(equation)) - set(found)
        if names:
            found.append(first_of((*INDEX_LETTERS, *VARIABLE_LETTERS), names) or min(names))
    return tuple(found)


def _kind(
    equation: Equation, own: Sequence[Ref], variables: tuple[str, ...], form: RuleForm, whole: bool
) -> Kind:
    if any(ref.order is not None for ref in own):
        return Kind.FUNCTION
    if any(ref.subscripts or _is_shifted(ref) for ref in own) or form is RuleForm.LIST:
        return Kind.SEQUENCE
    rounded = any(isinstance(p, Call) and p.name in ("floor", "ceiling") for ref in own for p in walk(ref))
    counted = counting_letters(equation) | set(INDEX_LETTERS)
    if rounded or counted.issuperset(variables):
        return Kind.SEQUENCE
    return Kind.SEQUENCE if whole and form is RuleForm.CLOSED else Kind.FUNCTION


def is_partial(equation: Equation) -> bool:
    """Whether it covers only some indices: an edge of a table, a class of remainders, a first few."""
    lhs = equation.lhs
    if isinstance(lhs, Ref) and (len(letters(lhs.args)) < len(lhs.args) or _steps(lhs)):
        return True
    return not all(map(is_lower_bound, equation.conditions))


def is_edge(equation: Equation) -> bool:
    return isinstance(equation.lhs, Ref) and len(letters(equation.lhs.args)) < len(equation.lhs.args)


def is_margin(equation: Equation) -> bool:
    """Whether it sets a table to zero outside its range, as `C(n, k) = 0` does for k > n."""
    is_entry = isinstance(equation.lhs, Ref) and len(equation.lhs.args) >= 2
    outside = any(len(free_names(c)) > 1 or not is_lower_bound(c) for c in equation.conditions)
    return is_entry and outside and equation.rhs == Num(0)


def _steps(ref: Ref) -> bool:
    return any(shift(arg) is None for arg in ref.args)


def values_needed(name: str, rules: Sequence[Equation]) -> int:
    """The order of a recurrence or differential equation, and 1 where it has none."""
    own = [ref for ref in refs(*rules) if ref.name == name and ref.args]
    orders = [whole_number(ref.order) or 0 for ref in own if ref.order is not None]
    shifts = [offset for ref in own if (offset := shift(ref.args[0])) is not None]
    return max(1, *orders, max(shifts, default=0) - min(shifts, default=0))


def function_letter(lhs: Node, rhs: Node) -> tuple[str, str] | None:
    """The name and variable of a function that is written without its argument: `C = 1 + xC^2`."""
    names = letters((lhs, rhs))
    variable = first_of(VARIABLE_LETTERS, names)
    if variable is None and isinstance(lhs, Sym) and holds(rhs, Iterated, Dots):
        variable = first_of(INDEX_LETTERS, free_names(rhs))  # `S = 1 + 2 + ... + n`
    candidates = {n for n in names if len(n) == 1 and (n.isupper() or n in "yfg")} - counting_letters(rhs)
    if variable is None or not candidates or holds(lhs, Ref):
        return None
    if isinstance(lhs, Sym):
        return (lhs.name, variable) if lhs.name in candidates else None
    # An identity such as (x + y)^2 = ... has the letter on both sides.
    if names == {variable, *candidates} and len(candidates) == 1 and not candidates & free_names(rhs):
        return min(candidates), variable
    return None
