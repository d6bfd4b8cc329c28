"""The growth of a C-finite sequence, from the dominant roots of its closed form.

See Kauers and Paule, The Concrete Tetrahedron, section 4.3. All roots of the largest modulus are kept.
Where their sum comes near zero again and again without a period, no ratio tends to 1.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from math import lcm

import sympy as sp
from flint import ctx

from closedform.solver.algebra.embeddings import root_name
from closedform.solver.algebra.fields import over_rationals
from closedform.solver.algebra.poly import Poly
from closedform.solver.asymptotics.estimate import LONGEST_PERIOD, OSCILLATES, Estimate, NoEstimate
from closedform.solver.errors import Unsupported
from closedform.solver.recurrences import conjugates
from closedform.solver.recurrences.conjugates import Coordinates, Mode
from closedform.solver.recurrences.problem import InitialValueProblem

_DIGITS = 60
_TOLERANCE = sp.Rational(1, 10 ** (_DIGITS - 10))


@dataclass(frozen=True)
class _RootShare:
    modulus: sp.Expr  # numerical, unless it depends on parameters
    degree: int
    mode: Mode | None  # None for a root that has no short formula


def c_finite_growth(problem: InitialValueProblem, n: sp.Symbol) -> Estimate | None:
    if problem.c_finite is None:
        return None
    candidates: list[_RootShare] = []
    for family, weights in problem.c_finite.components:
        coordinates = family.coordinates(weights)
        degree = max(c.degree for c in coordinates)
        top = [c.field.poly([c[degree]]) for c in coordinates]
        candidates += _candidates(family.minimal, top, degree, n)
    if not candidates:
        raise NoEstimate("the sequence is eventually zero")
    dominant = _dominant(candidates)
    modes = [candidate.mode for candidate in dominant if candidate.mode]
    if len(modes) < len(dominant):
        raise NoEstimate(OSCILLATES)
    period, gaps = _zeros(modes)
    expr = n ** dominant[0].degree * sp.Add(*(mode.at_power(n) for mode in modes))
    return Estimate(expr, period=period, gaps=gaps)


def _candidates(minimal: Poly, top: Coordinates, degree: int, n: sp.Symbol) -> Iterator[_RootShare]:
    if (modes := conjugates.modes(minimal, top, n)) is not None:
        yield from (_RootShare(abs(mode.root.evalf(_DIGITS)), degree, mode) for mode in modes)
        return
    if (f := over_rationals(minimal)) is None:
        raise Unsupported("the characteristic roots cannot be compared")
    with ctx.workdps(_DIGITS + 10):
        roots = [root for root, _ in f.components()[0].complex_roots()]
        sizes = [sp.Float(abs(root).str(_DIGITS, radius=False), _DIGITS) for root in roots]
    for root, size in zip(roots, sizes, strict=True):
        if size < max(sizes) * (1 - _TOLERANCE):
            continue
        with ctx.workdps(_DIGITS + 10):
            exact = root_name(f, root) if root.imag.is_zero() else None
        mode = None if exact is None else Mode(exact, conjugates.coefficient(top, n, exact))
        yield _RootShare(size, degree, mode)


def _dominant(candidates: list[_RootShare]) -> list[_RootShare]:
    if len(candidates) == 1:
        return candidates
    if not all(candidate.modulus.is_Number for candidate in candidates):
        raise NoEstimate("the growth depends on the values of the parameters")
    largest = max(candidate.modulus for candidate in candidates)
    outermost = [c for c in candidates if c.modulus > largest * (1 - _TOLERANCE)]
    degree = max(candidate.degree for candidate in outermost)
    return [candidate for candidate in outermost if candidate.degree == degree]


def _zeros(modes: list[Mode]) -> tuple[int, tuple[int, ...]]:
    """The period of the sum of the modes, up to its modulus, and the residues at which it is zero."""
    if len(modes) == 1 and modes[0].polar is None:
        return 1, ()
    turns = [(mode.polar[1] if mode.polar else sp.arg(mode.root)) / sp.pi for mode in modes]
    if not all(turn.is_Rational for turn in turns):
        raise NoEstimate(OSCILLATES)
    period = lcm(*((turn / 2).q for turn in turns))
    if period > LONGEST_PERIOD:
        raise NoEstimate(OSCILLATES)
    symbols = sorted({s for mode in modes for s in (mode.even + sp.I * mode.odd).free_symbols}, key=str)
    generic = {symbol: sp.log(sp.prime(i + 2)) for i, symbol in enumerate(symbols)}
    shares = [[part.xreplace(generic).evalf(_DIGITS) for part in (mode.even, mode.odd)] for mode in modes]
    scale = max(abs(part) for share in shares for part in share)
    gaps = []
    for residue in range(period):
        phases = [(turn * residue * sp.pi).evalf(_DIGITS) for turn in turns]
        total = sum(
            even * sp.cos(phase) + (odd if mode.polar else sp.I * even) * sp.sin(phase)
            for mode, (even, odd), phase in zip(modes, shares, phases, strict=True)
        )
        if abs(sp.expand(total)) < scale * _TOLERANCE:
            gaps.append(residue)
    return period, tuple(gaps)
