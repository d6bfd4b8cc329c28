"""The shape of what is known of a function. Formulas are text for `core.formula`, in its parameters."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from enum import Enum, Flag, auto
from functools import cached_property
from typing import NamedTuple, TypeVar

from closedform.core.formula import formula
from closedform.core.tree import Call, Node, Sym, substitute

T = TypeVar("T")
_MOST_ARGUMENTS = 32
_PATTERN = re.compile(r"(\w+?)(?:_\{(.*?)\})?(?:\^\{(.*?)\})?(?:\((.*)\))?")


class Genus(Enum):
    """The class of functions that a function belongs to."""

    EXP_LOG = auto()  # exp, logarithms and roots
    TRIGONOMETRIC = auto()  # sin, tanh
    INVERSE = auto()  # asin, atanh
    PIECEWISE = auto()  # Abs, floor, Max
    LOGICAL = auto()  # Iverson, And
    ARITHMETIC = auto()  # Mod, gcd
    FACTORIAL = auto()  # factorial, binomial, rf
    SEQUENCE = auto()  # fibonacci, stirling2
    POLYNOMIAL = auto()  # legendre
    Q_ANALOGUE = auto()  # qpochhammer, qbinomial
    SPECIAL = auto()  # gamma, besselj


class Usage(Flag):
    """How authors use a function's letter, beyond writing it in a section that names the function."""

    NAMED = 0
    UNNAMED = auto()  # With a subscript and an argument the letter needs no naming: J_0(x).
    ALONE = auto()  # The letter is the function where there is no prose that could name it.
    LISTED = auto()  # A list of numbers after the function's name holds its terms.
    LOWER_CASE = auto()  # The small letter serves too, right after the name.
    FIXED = auto()  # Next to the name, the letter is this sequence and no other.
    EVIDENT = auto()  # Its `written` shapes need no naming: Γ′(z), or Jacobi's with two superscripts.
    VARYING = auto()  # Rival conventions differ in the start or a sign. Claims are read in each.
    DISPUTED = auto()  # Rival conventions differ in scale, so a claim that fails is no sure mistake.


@dataclass(frozen=True, kw_only=True)
class Singularities:
    """Where a function has no value or is not analytic. Each field may name more places, never fewer.

    The tangent has `poles=("cos(z)",)`, and the logarithm `poles=("z",), cuts=(("-oo", "0"),)`.
    A list of parameters, or a starred one, stands for each of its items.
    """

    poles: tuple[str, ...] = ()  # The function may have no value where one of these is 0.
    gamma_poles: tuple[str, ...] = ()  # It may have none where one of these is 0, -1, -2, ...
    cuts: tuple[tuple[str, str], ...] = ()  # These segments lie in the plane of the function's `variable`.
    kinks: tuple[str, ...] = ()  # It is analytic only on the real line, between the zeros of these.
    discrete: bool = False  # It jumps, or has values at whole numbers only.
    shares: tuple[str, ...] = ()  # It is singular wherever these formulas are.
    # A polynomial at each whole last argument jumps in that argument where one of these is 0, -1, -2, ...
    indeterminate: tuple[str, ...] = ()
    entire_reciprocal: bool = False  # Its reciprocal is 0 at the poles, as 1/Γ is.
    if_whole: tuple[str, Singularities] | None = None  # Where this parameter is whole, only those remain.


ENTIRE = Singularities()
NEGATIVE_AXIS = (("-oo", "0"),)
LOGARITHMIC = Singularities(poles=("z",), cuts=NEGATIVE_AXIS)
DISCRETE = Singularities(discrete=True)


class Ladder(NamedTuple):
    """The signs in f(ν + 1) = up·(f′ - ν f/z) and f(ν - 1) = down·(f′ + ν f/z), and f at ν = 1/2."""

    up: int
    down: int
    half: str


class Convention(NamedTuple):
    """One of the rival meanings of a function's notation, as in "signed Stirling numbers".

    A text states it by any of the English patterns in `words`. `rewrite` gives the notation's value in terms
    of the record's own function, and is empty for the convention that the record follows.
    """

    name: str
    rewrite: str = ""
    words: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Function:
    """The record of a function that a `Call` can name, as in `Function("erf", "z", ENTIRE)`.

    In `parameters`, `base?` may be left out and `x*` stands for one or more arguments.
    `singularities` is None if they are unknown, and then no prover accepts the function.
    """

    name: str
    parameters: str
    singularities: Singularities | None
    genus: Genus = Genus.SPECIAL
    _: KW_ONLY
    integers: str = ""  # A letter that stands for one of these parameters is taken to be whole.
    reals: str = ""  # One that stands for these is not, even if it is k or m.
    steps: str = ""  # An exact value takes as many steps as these parameters say.
    factorial_sized: bool = False  # An exact value has up to as many digits as a factorial.

    spellings: str = ""  # These are its other names. One with a backslash is a LaTeX command too.
    words: tuple[str, ...] = ()  # These patterns name it in English. `languages/` has the other languages.
    letter: str = ""  # Where the words name the function, this letter is read as it.
    written: tuple[str, ...] = ()  # Where they name it, so are these shapes. `shapes.py` explains them.
    company: str = ""  # In a formula with one of these functions, the shapes need no naming.
    usage: Usage = Usage.NAMED
    conventions: tuple[Convention, ...] = ()  # If authors differ, the record's own comes first.
    printed: str = ""  # This is an upright name such as "sgn", or a pattern such as "C_{n}^{a}(z)".

    rewrite: str = ""  # The solver always puts this formula in the function's place.
    generic: str = ""  # This is its form in Γ and exp, right wherever each Γ is finite.
    logarithmic: str = ""  # This is its form in logarithms and roots.
    derivative: str = ""  # The derivative and the equation are in the last argument.
    equation: str = ""  # The list holds the coefficients of y, y′, ... in a homogeneous equation.
    by_derivative: str = ""  # The list [g, a, b] says that the function is a g + b g′.
    recurrence: str = ""  # The list holds the coefficients of y(n), y(n + 1), ... in the first argument.
    initial: str = ""  # The list holds y(0), y(1), ... Without it, the first argument need not be whole.
    ladder: Ladder | None = None
    at_zero: str = ""  # This form is exact, and shows the expansion at 0.
    at_infinity: str = ""  # This form holds for a large real argument, positive if there are parameters.
    leading: str = ""  # The function is asymptotic to this formula as its one argument tends to +∞.

    @cached_property
    def names(self) -> tuple[str, ...]:
        """The parameters without their marks."""
        return tuple(name.rstrip("?*") for name in self.parameters.split())

    @cached_property
    def variable(self) -> int:
        """The position of the argument in whose plane the cuts lie: z, or else the first."""
        return self.names.index("z") if "z" in self.names else 0

    @cached_property
    def layout(self) -> tuple[str, ...]:
        """The head, subscripts, superscripts and arguments of `printed`: ("P", "n", "a b", "z")."""
        found = _PATTERN.fullmatch(self.printed or self.name)
        assert found, self.printed
        return tuple(part.replace(",", " ") for part in found.groups(""))

    @cached_property
    def arity(self) -> range:
        """The numbers of arguments that the function takes."""
        most = _MOST_ARGUMENTS if "*" in self.parameters else len(self.names)
        return range(len(self.names) - self.parameters.count("?"), most + 1)

    def at(self, text: str, args: tuple[Node, ...]) -> Node:
        """One of the record's formulas, with the arguments of a call in the place of the parameters."""
        stated = formula(text)
        if isinstance(stated, Call) and (absent := set(map(Sym, self.names[len(args) :]))):
            stated = Call(stated.name, tuple(arg for arg in stated.args if arg not in absent))
        return substitute(stated, dict(zip(self.names, args, strict=False)))

    def chosen(self, parameters: str, args: Sequence[T]) -> list[T]:
        """The arguments that stand for some parameters: `chosen("k", [5, 2])` of the binomial is [2]."""
        wanted, last = parameters.split(), len(self.names) - 1
        return [arg for i, arg in enumerate(args) if self.names[min(i, last)] in wanted]

    def singularities_at(self, args: Sequence[T], is_whole: Callable[[T], bool]) -> Singularities | None:
        """The singularities of one call: `besselj(2, z)` has none, and `besselj(nu, z)` has a cut."""
        if self.singularities and self.singularities.if_whole:
            parameter, fewer = self.singularities.if_whole
            if all(map(is_whole, self.chosen(parameter, args))):
                return fewer
        return self.singularities
