"""Elements of a coefficient field as complex balls, at FLINT's current precision, and by name."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import lru_cache
from math import prod
from typing import Any

import sympy as sp
from flint import acb, acb_poly, arb, ctx

from closedform.solver.algebra.extensions import Algebraic
from closedform.solver.algebra.fields import (
    Element,
    Field,
    over_rationals,
    to_sympy,
)
from closedform.solver.algebra.parameters import Quotient
from closedform.solver.algebra.poly import Poly
from closedform.solver.algebra.towers import radical_roots
from closedform.solver.errors import Unsupported

_SAME = 1e-25


def ball(constant: sp.Expr) -> acb:
    return _ball(sp.S(constant), ctx.prec)


@lru_cache(maxsize=512)
def _ball(constant: sp.Expr, bits: int) -> acb:
    if constant.is_Rational:
        return acb(constant.p) / constant.q
    digits = bits * 30103 // 100000 + 5
    # SymPy's certified refinement of a root is slow.
    roots = {root: root.eval_approx(digits + 20) for root in constant.atoms(sp.CRootOf)}
    parts = constant.xreplace(roots).evalf(digits).as_real_imag()
    if not all(part.is_Number and part.is_finite for part in parts):
        raise Unsupported("the growth depends on the values of the parameters")
    return acb(*(arb(str(part)) * arb(1, f"1e-{digits - 2}") for part in parts))


def is_close(a: acb, b: acb, tolerance: float = _SAME) -> bool:
    return not abs(a - b) > (abs(a) + abs(b)) * tolerance


def root_name(
    irreducible: Poly, value: acb, names: Mapping[sp.Expr, sp.Expr] | None = None
) -> sp.Expr | None:
    """The root near this value, in radicals or as a real `CRootOf`. `names` replace unnamed generators."""
    if (radicals := radical_roots(irreducible)) is not None:
        named = (radical.xreplace(names or {}) for radical in radicals)
        name = next((name for name in named if is_close(ball(name), value)), None)
        is_disguised = name is not None and any(power.base.is_negative for power in name.atoms(sp.Pow))
        return sp.expand_complex(name) if is_disguised else name
    if (f := over_rationals(irreducible)) is None or not is_close(value, value.conjugate()):
        return None
    real = sorted(root.real.mid() for root, _ in f.components()[0].complex_roots() if root.imag.is_zero())
    index = min(range(len(real)), key=lambda i: abs(value - real[i]).mid())
    return sp.CRootOf((f / f.content()).to_sympy(sp.Symbol("z")), index)


class Embedding:
    """A complex value for each generator that stands for any root."""

    def __init__(self, roots: Mapping[Any, acb] | None = None) -> None:
        self._roots = dict(roots or {})

    @staticmethod
    def all_of(field: Field) -> Iterator[Embedding]:
        found = [Embedding()]
        for step in field.tower:
            if isinstance(step.value, sp.Dummy):
                found = [
                    Embedding({**below._roots, step: root})
                    for below in found
                    for root in below.roots(step.minimal_polynomial)
                ]
        return iter(found)

    def __call__(self, element: Element) -> acb:
        if isinstance(element, Algebraic):
            step = element.field
            return self.poly(element.residue)(self._roots[step] if step in self._roots else ball(step.value))
        if isinstance(element, Quotient):
            point = [acb(0), *map(ball, element.field.parameters)]
            top, bottom = (
                sum(
                    (c * prod(x**e for x, e in zip(point, es, strict=True) if e) for es, c in p.terms()),
                    acb(0),
                )
                for p in (element.num, element.den)
            )
            return top / bottom
        return acb(element)

    def poly(self, poly: Poly) -> acb_poly:
        return acb_poly([self(c) for c in poly.coeffs()])

    def roots(self, squarefree: Poly) -> list[acb]:
        if squarefree.degree == 1:
            return [self(-squarefree[0] / squarefree[1])]
        centre = acb_poly([c.mid() for c in self.poly(squarefree).coeffs()])
        return [root.mid() for root in centre.roots(tol=arb(2) ** (-ctx.prec * 3 // 4), maxprec=8 * ctx.prec)]

    def name(self, element: Element) -> sp.Expr:
        names: dict[sp.Expr, sp.Expr] = {}
        expr = to_sympy(element)
        for step, value in self._roots.items() if expr.has(sp.Dummy) else ():
            if (name := root_name(step.minimal_polynomial, value, names)) is None:
                raise Unsupported("the rate of growth is an algebraic number that cannot be written out")
            names[step.value] = name
        return sp.expand(expr.xreplace(names)) if names else expr

    def name_of_root(self, irreducible: Poly, value: acb) -> sp.Expr:
        if irreducible.degree == 1:
            return self.name(-irreducible[0] / irreducible[1])
        names = {step.value: self.name(step.generator) for step in self._roots}
        if (name := root_name(irreducible, value, names)) is None:
            raise Unsupported("the exponent is an algebraic number that cannot be written out")
        return name
