"""SymPy expressions to the trees that a textbook would print. The value never changes."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from types import MappingProxyType

import sympy as sp
from sympy.core.function import AppliedUndef

from closedform.analysis.bridge.ordering import factor_key, ordered_terms, unknown_rank
from closedform.analysis.bridge.products import (
    RaisedFactor,
    WrittenQuotient,
    denominators,
    is_negative,
    scaled,
)
from closedform.core import tree
from closedform.core.formula import CONSTANTS
from closedform.core.functions import FUNCTIONS
from closedform.core.tree import Add, Call, Const, Div, Mul, Neg, Node, Num, Pow, Sym
from closedform.solver.errors import Unsupported
from closedform.solver.holonomic.records import record_of


def from_sympy(
    expr: sp.Expr,
    *,
    subscripts: Mapping[str, int] = MappingProxyType({}),
    variable: str | None = None,
    ascending: bool = False,
    point: sp.Expr = 0,
) -> Node:
    """The tree of `expr`, with terms ordered by their size in `variable`.

    `ascending` is for series and generating functions; `variable - point` is kept as it stands.
    `subscripts` tells how many arguments of each unknown are written as subscripts.
    """
    expr = sp.S(expr)
    if expr.is_Rational:
        return tree.rational(int(expr.p), int(expr.q))
    free = sorted(expr.free_symbols, key=lambda symbol: symbol.name)
    names = {symbol: symbol.name for symbol in free if not symbol.is_Dummy}
    taken = {*names.values(), *subscripts, *(call.name for call in expr.atoms(AppliedUndef))}
    for dummy in (symbol for symbol in free if symbol.is_Dummy):
        names[dummy] = _free_letter(dummy, taken | set(names.values()), "tuvw")
    wanted = [variable] if variable else ["n", "x", "z", "t", "k"]
    main = next(((s,) for name in wanted for s in free if s.name == name), ())
    offset = main[0] - point if main and point != 0 and sp.S(point).is_finite else None
    taken |= {*names.values(), *([variable] if variable else [])}
    return _TreeWriter(names, frozenset(taken), subscripts, main, ascending and bool(main), offset).write(
        expr
    )


_CONSTANTS = {getattr(sp, name): name for name in CONSTANTS}
_OPERATORS = {"==": "="}
_SHORT_SUM = 6  # more terms than this do not go over one fraction bar


def _free_letter(symbol: sp.Symbol, taken: Iterable[str], letters: str) -> str:
    own = symbol.name if len(symbol.name) == 1 and symbol.name not in "ei_" else ""
    return tree.fresh_name(taken, own + letters)


def _product(factors: list[Node]) -> Node:
    return Mul(tuple(factors)) if len(factors) > 1 else factors[0] if factors else Num(1)


def _is_tall(node: Node) -> bool:
    """Whether the factor looks better beside a fraction than on top of it."""
    match node:
        case Pow(base, _):
            return _is_tall(base)
        case Neg(operand):
            return _is_tall(operand)
        case Add(parts) | Mul(parts):
            return any(map(_is_tall, parts))
        case Call(name, args):
            return name in ("binomial", "hyper") or (name in ("sin", "cos") and _is_tall(args[0]))
    return isinstance(node, Div | tree.Iterated | tree.Integral | tree.RootSum | tree.Cases)


def _has_fraction(expr: sp.Expr) -> bool:
    return any(number.q > 1 for number in expr.atoms(sp.Rational))


def _decimal(number: sp.Float) -> Node:
    digits = Decimal(str(number))
    size = digits.adjusted()
    if -6 <= size < len(digits.as_tuple().digits) - 1 or not digits:
        text = format(digits, "f").rstrip("0") if digits else "0."
        return tree.Decimal(text + "0" * text.endswith("."))
    first, *rest = digits.as_tuple().digits
    mantissa = f"{first}.{''.join(map(str, rest)).rstrip('0') or '0'}"
    return Mul((tree.Decimal(mantissa), Pow(Num(10), tree.integer(size))))


@dataclass(frozen=True)
class _TreeWriter:
    names: Mapping[sp.Symbol, str]
    taken: frozenset[str]
    subscripts: Mapping[str, int]
    variables: tuple[sp.Symbol, ...]  # the main one, then those of the sums around
    ascending: bool
    offset: sp.Expr | None

    def write(self, expr: sp.Expr) -> Node:
        if expr.is_Rational:
            return tree.rational(int(expr.p), int(expr.q))
        if expr.is_Symbol:
            return Sym(self.names.get(expr, expr.name))
        if expr.is_Add and self._common_denominator(expr) == 1:
            return self._sum(expr)
        if expr.is_Add or expr.is_Mul or expr.is_Pow or isinstance(expr, sp.exp) or is_negative(expr):
            return self._term(self._quotient(expr), leading=True)
        if expr.is_Float:
            return _decimal(expr)
        if expr in _CONSTANTS:
            return Const(_CONSTANTS[expr])
        return self._compound(expr)

    def _all(self, exprs: Iterable[sp.Expr]) -> tuple[Node, ...]:
        return tuple(map(self.write, exprs))

    def _in_series(self, expr: sp.Expr) -> bool:
        return self.ascending and expr.has(self.variables[0])

    def _terms(self, expr: sp.Expr) -> list[sp.Expr]:
        return ordered_terms(expr, self.variables, self.ascending and expr != self.offset)

    def _common_denominator(self, expr: sp.Expr) -> int:
        """The denominator that the whole sum is written over: (1 + sqrt 5)/2, (3^n - 1)/2."""
        below = denominators(expr)
        if max(below) == 1 or len(below) > _SHORT_SUM or expr == self.offset:
            return 1
        algebraic = expr.is_number and all(
            t.is_Rational or not t.atoms(sp.Function, sp.NumberSymbol) for t in expr.args
        )
        if not algebraic and min(below) == 1:
            return 1
        if self._in_series(expr) and (len(set(below)) > 1 or expr.is_polynomial(self.variables[0])):
            return 1
        parts = [factor for term in expr.args for factor in sp.Mul.make_args(term)]
        if any(part.is_Pow and (is_negative(part.exp) or _has_fraction(part.base)) for part in parts):
            return 1
        common = math.lcm(*below)
        return common if algebraic or common == max(below) else 1

    def _sum(self, expr: sp.Expr) -> Node:
        terms = self._terms(expr)
        quotients = [self._quotient(term) for term in terms]
        positive = [i for i, quotient in enumerate(quotients) if quotient.coefficient > 0]
        # Equations and series keep their order, whatever their first sign.
        is_series = len(terms) > 2 and self._in_series(expr)
        is_series = is_series and not any(self._in_series(call) for call in expr.atoms(sp.Function))
        if positive and positive[0] and not is_series and not unknown_rank(terms[0])[1]:
            if positive[-1] == len(terms) - 1 and expr.is_polynomial():
                quotients.reverse()
            else:
                quotients.insert(0, quotients.pop(positive[0]))
        return Add(tuple(self._term(quotient, leading=not i) for i, quotient in enumerate(quotients)))

    def _quotient(self, expr: sp.Expr) -> WrittenQuotient:
        quotient = WrittenQuotient()
        quotient.multiply(expr)
        is_fraction = any(self._in_series(base) for base, _ in quotient.below)
        for side in (quotient.above, quotient.below):
            for position, (base, exponent) in enumerate(side):
                if base.is_Add and exponent.is_Integer and base != self.offset:
                    is_cleared = side is quotient.below or self._is_long_coefficient(base)
                    common = math.lcm(*denominators(base)) if is_cleared else self._common_denominator(base)
                    factor = -common if self._starts_negative(base, is_fraction) else common
                    if factor != 1:
                        quotient.rescale(side, position, factor)
        if quotient.above or quotient.below:
            quotient.absorb_coefficient()
            quotient.join_roots()
        return quotient

    def _is_long_coefficient(self, expr: sp.Expr) -> bool:
        return len(expr.args) > 2 and not expr.has(*self.variables) and bool(expr.is_polynomial())

    def _starts_negative(self, expr: sp.Expr, is_fraction: bool) -> bool:
        signs = {is_negative(term) for term in expr.args}
        if len(signs) == 1:
            return signs.pop()
        if not expr.has(*self.variables) or (self._in_series(expr) and not is_fraction):
            return False
        return expr.is_polynomial(*self.variables) and is_negative(self._terms(expr)[0])

    def _avoid_minus(self, quotient: WrittenQuotient) -> None:
        """Hand the sign to a factor that can take it: -(n - 2)/3 is (2 - n)/3."""
        quotient.absorb_sign()
        for side in (quotient.above, quotient.below):
            for position, (base, exponent) in enumerate(side):
                if quotient.coefficient > 0 or not (base.is_Add and exponent.is_odd and exponent.is_Integer):
                    continue
                fixed = base == self.offset or (
                    self._in_series(base) and (side is quotient.below or len(base.args) > 2)
                )
                if not fixed and any(map(is_negative, base.args)):
                    side[position] = RaisedFactor(scaled(base, sp.S.NegativeOne), exponent)
                    quotient.coefficient *= -1

    def _term(self, quotient: WrittenQuotient, leading: bool) -> Node:
        if leading and quotient.coefficient < 0:
            self._avoid_minus(quotient)
        size = abs(quotient.coefficient)
        above = self._factors(int(size.numerator), quotient.above)
        below = self._factors(int(size.denominator), quotient.below)
        if below:
            beside = [factor for factor in above if _is_tall(factor)]
            on_top = [factor for factor in above if not _is_tall(factor)]
            above = [Div(_product(on_top), _product(below)), *beside]
        return Neg(_product(above)) if quotient.coefficient < 0 else _product(above)

    def _factors(self, number: int, powers: list[RaisedFactor]) -> list[Node]:
        if len(powers) > 1:
            powers = sorted(powers, key=lambda power: factor_key(power.base, power.exponent, self.variables))
        return [*([Num(number)] if number != 1 else []), *(self._power(*power) for power in powers)]

    def _power(self, base: sp.Expr, exponent: sp.Expr) -> Node:
        if exponent is sp.S.One:
            return self._sum(base) if base.is_Add else self.write(base)
        if base is not sp.E and exponent is sp.S.Half:
            return Call("sqrt", (self.write(base),))
        # Of a negative number, a root sign would suggest the real root, not the principal one.
        if exponent.is_Rational and exponent.p == 1 and base.is_Rational and base.p > 0:
            return Call("root", (self.write(base), Num(int(exponent.q))))
        return Pow(self.write(base), self.write(exponent))

    def _binding(self, symbol: sp.Symbol, name: str) -> _TreeWriter:
        names = {**self.names, symbol: name}
        return replace(self, names=names, taken=self.taken | {name}, variables=(*self.variables, symbol))

    def _compound(self, expr: sp.Expr) -> Node:
        if isinstance(expr, sp.Sum | sp.Product | sp.Integral):
            return self._iterated(expr, expr.limits)
        if isinstance(expr, sp.RootSum | sp.CRootOf):
            return self._roots(expr)
        if isinstance(expr, sp.Piecewise):
            return tree.Cases(tuple(tree.Case(self.write(v), self._conditions(c)) for v, c in expr.args))
        if isinstance(expr, sp.Derivative | sp.Subs):
            return self._derivative(expr)
        if isinstance(expr, sp.Limit):
            body, symbol, point, _ = expr.args
            name = _free_letter(symbol, self.taken, "tuvw")
            return tree.Limit(self._binding(symbol, name).write(body), name, self.write(point))
        if expr.is_Relational:
            return tree.Relation(self._all(expr.args), (_OPERATORS.get(expr.rel_op, expr.rel_op),))
        if expr is sp.GoldenRatio:
            return self.write((1 + sp.sqrt(5)) / 2)
        return self._call(expr)

    def _call(self, expr: sp.Expr) -> Node:
        name = type(expr).__name__
        if isinstance(expr, sp.hyper):
            rows = (tree.Listing(self._all(row)) for row in (expr.ap, expr.bq))
            return Call(name, (*rows, self.write(expr.argument)))
        if isinstance(expr, sp.bernoulli):
            n = expr.args[0]
            if len(expr.args) == 1:  # SymPy's B(1) is +1/2
                return Mul((Pow(Neg(Num(1)), self.write(n)), Call(name, (self.write(n),))))
            if expr.args[1] == 0:
                return Call(name, (self.write(n),))
        if isinstance(expr, AppliedUndef) and name not in ("stirling1", "stirling2", "gcd", "lcm"):
            return tree.Ref(name, self._all(expr.args), self.subscripts.get(name, 0))
        name = record.name if (record := record_of(expr)) else name
        if name not in FUNCTIONS or len(expr.args) not in FUNCTIONS[name].arity:
            what = "an undefined value" if expr in (sp.nan, sp.zoo) else f"the function {name}"
            raise Unsupported(f"the answer holds {what}, which cannot be written out")
        return Call(name, self._all(expr.args))

    def _conditions(self, condition: sp.Expr) -> tuple[Node, ...]:
        return () if condition is sp.true else self._all(sp.And.make_args(condition))

    def _iterated(self, expr: sp.Expr, ranges: tuple[sp.Tuple, ...]) -> Node:
        if not ranges:
            return self.write(expr.function)
        symbol, *bounds = ranges[-1]
        if len(bounds) != 2:
            name = self.names.get(symbol, symbol.name)
            return tree.Integral(self._binding(symbol, name)._iterated(expr, ranges[:-1]), name, None, None)
        is_integral = isinstance(expr, sp.Integral)
        name = _free_letter(symbol, self.taken, "tuvw" if is_integral else "kjmlr")
        body = self._binding(symbol, name)._iterated(expr, ranges[:-1])
        kind = tree.Integral if is_integral else tree.Sum if isinstance(expr, sp.Sum) else tree.Product
        return kind(body, name, self.write(bounds[0]), self.write(bounds[1]))

    def _roots(self, expr: sp.Expr) -> Node:
        greek = (name for name in ("alpha", "beta", "rho") if name not in self.taken)
        is_sum = isinstance(expr, sp.RootSum)
        name = (next(greek, None) if is_sum else None) or tree.fresh_name(self.taken, "zwut")
        root = sp.Dummy()
        inner = replace(self._binding(root, name), variables=(root,), ascending=False)
        polynomial = inner._sum(expr.poly.as_expr(root))
        if is_sum:
            (symbol,) = expr.fun.variables
            return tree.RootSum(self._binding(symbol, name).write(expr.fun.expr), name, polynomial)
        return tree.Root(polynomial, name, int(expr.index), complex(expr.eval_approx(15)))

    def _derivative(self, expr: sp.Expr) -> Node:
        if isinstance(expr, sp.Subs):
            node = self.write(expr.expr)
            if not isinstance(node, tree.Ref):
                raise Unsupported("the answer holds a substitution, which cannot be written out")
            letters = [self.names.get(symbol, symbol.name) for symbol in expr.variables]
            return tree.substitute(node, dict(zip(letters, self._all(expr.point), strict=True)))
        node = self.write(expr.expr)
        for symbol, count in expr.variable_count:
            name = self.names.get(symbol, symbol.name)
            if isinstance(node, tree.Ref) and not node.order and node.args[node.subscripts :] == (Sym(name),):
                node = replace(node, order=self.write(count))
            else:
                node = tree.Derivative(node, name, self.write(count))
        return node
