"""Trees as the strings of the JSON output, which `sympy.sympify` reads."""

from __future__ import annotations

import re

from closedform.core import tree
from closedform.core.relations import RELATIONS
from closedform.core.tree import Node
from closedform.render.printer import Level, Printed, Printer


def sympy_text(node: Node, unknown: str | None = None) -> str:
    """The sequence or function named `unknown` is written `Y`."""
    return _SympyPrinter(unknown).text(node)


# The names that SymPy is sure not to take for one of its own objects.
_PLAIN_NAME = re.compile(
    r"[a-zABDFGHJKLMPRTUVWXZ]|[A-Za-z]_[A-Za-z0-9]+"
    r"|(alpha|delta|epsilon|eta|theta|kappa|mu|nu|xi|rho|sigma|tau|phi|chi|psi|omega)(_[0-9]+)?"
)
_TEMPLATES = {
    "ln": "log({})",
    "bernoulli": "bernoulli({}, 0)",  # SymPy's own B(1) is +1/2
    "Iverson": "Piecewise((1, {}), (0, True))",
    "integer": "Eq(Mod({}, 1), 0)",
    # SymPy's gcd and lcm are those of polynomials.
    "gcd": "Function('gcd')({})",
    "lcm": "Function('lcm')({})",
    "euler_phi": "totient({})",
    "moebius_mu": "mobius({})",
    "number_of_divisors": "divisor_sigma({}, 0)",
    "prime_pi": "primepi({})",
    "partition_number": "partition({})",
    "bernoulli_polynomial": "bernoulli({})",
    "euler_polynomial": "euler({})",
    "hurwitz_zeta": "zeta({})",
    "log_integral": "li({})",
}
# `sympify` knows no name for Stirling numbers. They are coefficients of these generating functions in t.
_STIRLING = {
    "stirling1": "Subs(Derivative(rf({t}, {n}), ({t}, {k})), {t}, 0)/factorial({k})",
    "stirling2": "Subs(Derivative((exp({t}) - 1)**({k}), ({t}, {n})), {t}, 0)/factorial({k})",
}


def _may_be_odd_root_of_negative(radicand: Node, degree: Node) -> bool:
    is_even = isinstance(degree, tree.Num) and degree.value % 2 == 0
    return not is_even and not isinstance(radicand, tree.Num)


class _SympyPrinter(Printer):
    def __init__(self, unknown: str | None) -> None:
        self.unknown = unknown

    def times(self, left: Node, left_text: str, right: Node, right_text: str) -> str:
        return "*"

    def decimal(self, node: tree.Decimal) -> str:
        return node.text

    def symbol(self, name: str) -> str:
        return name if _PLAIN_NAME.fullmatch(name) else f"Symbol({name!r})"

    def constant(self, name: str) -> str:
        return name

    def fraction(self, numerator: Node, denominator: Node) -> Printed:
        return Printed("/".join(self.slashed(numerator, denominator)), Level.QUOTIENT)

    def power(self, base: Node, exponent: Node) -> Printed:
        if base == tree.Const("E"):
            return self.call("exp", (exponent,))
        return Printed(
            "**".join(self.operand(part, Level.ATOM).text for part in (base, exponent)), Level.POWER
        )

    def reference(self, node: tree.Ref) -> Printed:
        head = "Y" if node.name == self.unknown else f"Function({node.name!r})"
        args = [self.text(arg) for arg in node.args]
        if node.order is None or not args:
            return Printed(f"{head}({', '.join(args)})")
        order = self.text(node.order)
        if isinstance(node.args[-1], tree.Sym):
            return Printed(f"Derivative({head}({', '.join(args)}), ({args[-1]}, {order}))")
        t = tree.fresh_name(tree.free_names(node), "tuvw")
        return Printed(
            f"Subs(Derivative({head}({', '.join([*args[:-1], t])}), ({t}, {order})), {t}, {args[-1]})"
        )

    def call(self, name: str, args: tuple[Node, ...]) -> Printed:
        if name == "multinomial":
            whole, *parts = (tree.Call("factorial", (arg,)) for arg in args)
            return self.fraction(whole, tree.Mul(tuple(parts)))
        if name in _STIRLING:
            t, (n, k) = tree.fresh_name(tree.letters(args), "tuvw"), map(self.text, args)
            return Printed(_STIRLING[name].format(n=n, k=k, t=t), Level.QUOTIENT)
        if name == "root" and _may_be_odd_root_of_negative(*args):
            return Printed(f"real_root({self.joined(args)})")
        return Printed(_TEMPLATES.get(name, name + "({})").format(self.joined(args)))

    def binder(self, node: tree.Binder) -> Printed:
        body, variable = self.text(node.body), self.symbol(node.variable)
        match node:
            case tree.Integral(lower=None, upper=None):
                return Printed(f"Integral({body}, {variable})")
            case tree.Iterated() | tree.Integral():
                if isinstance(node, tree.Iterated) and node.conditions:
                    neutral = int(isinstance(node, tree.Product))
                    body = f"Piecewise(({body}, {self._all(node.conditions)}), ({neutral}, True))"
                lower = "-oo" if node.lower is None else self.text(node.lower)
                upper = "oo" if node.upper is None else self.text(node.upper)
                return Printed(f"{type(node).__name__}({body}, ({variable}, {lower}, {upper}))")
            case tree.RootSum(polynomial=polynomial):
                return Printed(f"RootSum({self.text(polynomial)}, Lambda({variable}, {body}), {variable})")
            case tree.Root(index=index):
                return Printed(f"CRootOf({body}, {index})")
            case tree.Limit(point=point, side=side):
                direction = ("", ", '+'", ", '-'")[side]
                return Printed(f"Limit({body}, {variable}, {self.text(point)}{direction})")
        return self.other(node)

    def derivative(self, node: tree.Derivative) -> Printed:
        variable = self.symbol(node.variable)
        return Printed(f"Derivative({self.text(node.body)}, ({variable}, {self.text(node.order)}))")

    def cases(self, branches: tuple[tree.Case, ...]) -> Printed:
        pairs = (f"({self.text(case.value)}, {self._all(case.conditions)})" for case in branches)
        return Printed(f"Piecewise({', '.join(pairs)})")

    def _all(self, conditions: tuple[Node, ...]) -> str:
        return f"And({self.joined(conditions)})" if len(conditions) > 1 else self.joined(conditions) or "True"

    def relation(self, node: tree.Relation) -> Printed:
        links = []
        for left, operator, right in zip(node.sides, node.operators, node.sides[1:], strict=False):
            if operator == "|":
                links.append(f"Eq(Mod({self.joined((right, left))}), 0)")
            elif operator == "in" and isinstance(right, tree.Listing):
                links.append(f"Contains({self.text(left)}, FiniteSet({self.joined(right.items)}))")
            else:
                head = RELATIONS[operator].sympy or f"Function({operator!r})"
                links.append(f"{head}({self.joined((left, right))})")
        return Printed(links[0] if len(links) == 1 else f"And({', '.join(links)})")

    def other(self, node: Node) -> Printed:
        match node:
            case tree.Listing(items):
                return Printed(f"[{self.joined(items)}]")
            case tree.Matrix(rows):
                return Printed(f"Matrix([{self.joined(rows)}])")
        # SymPy has nothing for the rest, so they stand as functions that it does not know.
        name = node.symbol if isinstance(node, tree.Order) else type(node).__name__
        return Printed(f"Function({name!r})({self.joined(tree.children(node))})")
