r"""Notation on whose meaning authors differ, such as the base of `\log` or the first Fibonacci number.

The rivals of most functions stand in their records. This module adds those that depend on how a call is
spelled, and gives a call its value under each.
"""

from __future__ import annotations

from closedform.core.functions import FUNCTIONS
from closedform.core.functions.record import Convention
from closedform.core.tree import Call, Decimal, Node, Num, map_children, ungrouped

RISING = FUNCTIONS["rf"].conventions[0].name
LG = "lg"
r"""The `convention` of `\lg x`, which is parsed as to base 2 and is to base 10 in much of Europe and Asia."""

_BINARY = r"base\W*(?:of |is )?(?:2|two)|binary|dual"
_DECIMAL = r"base\W*(?:of |is )?(?:10|ten)|(?:common|decimal|decadic) log\w*"
LOGARITHMS = (
    Convention("natural logarithms", words=(r"natural(?! numbers?)|base\W*(?:is )?e",)),
    Convention("logarithms to base 2", "log(z, 2)", (_BINARY,)),
    Convention("logarithms to base 10", "log(z, 10)", (_DECIMAL,)),
)
_LG = (
    Convention("lg to base 2", words=(_BINARY,)),
    Convention("lg to base 10", "log(z, 10)", (_DECIMAL,)),
)
ANGLES = {
    name: (
        Convention("angles in radians", words=("in radians",)),
        Convention("angles in degrees", f"{name}(z*pi/180)", ("in degrees",)),
    )
    for name in ("sin", "cos", "tan", "cot", "sec", "csc")
}

# The values at 0, 1 and 2 under each convention of the record, by which a text may state one.
FIRST_VALUES = {
    "fibonacci": ("0 1 1", "1 1 2", "1 0 1"),
    "catalan": ("1 1 2", "0 1 1"),
    "bernoulli": ("1 -1/2 1/6", "1 1/2 1/6"),
}


def conventions_of(call: Call) -> tuple[Convention, ...]:
    r"""The meanings that a spelling allows, ours first: three for `\log x`, none for `\log_2 x`."""
    if call.name == "log":
        return LOGARITHMS if len(call.args) == 1 else _LG if call.convention.startswith(LG) else ()
    if call.name in ANGLES:
        return ANGLES[call.name] if isinstance(ungrouped(call.args[0]), Num | Decimal) else ()
    function = FUNCTIONS[call.name]
    return function.conventions if len(call.args) in function.arity else ()


def open_conventions(node: Node) -> tuple[Convention, ...]:
    """Those of a call whose meaning neither its spelling nor the text has fixed."""
    return conventions_of(node) if isinstance(node, Call) and node.convention in ("", LG) else ()


def in_own_conventions(node: Node) -> Node:
    """The same value without a `convention`: F(n) under "F₀ = F₁ = 1" is F(n + 1)."""
    node = map_children(node, in_own_conventions)
    if not isinstance(node, Call) or not node.convention:
        return node
    rewrite = next((each.rewrite for each in conventions_of(node) if each.name == node.convention), "")
    return (
        FUNCTIONS[node.name].at(rewrite, node.args) if rewrite else Call(node.name, node.args, span=node.span)
    )
