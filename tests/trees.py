"""Syntax trees in a short notation in which all structure shows."""

from closedform.core import tree
from closedform.core.tree import children

_INFIX = {tree.Add: " + ", tree.Mul: "*", tree.Div: "/", tree.Pow: "^"}


def _commas(nodes):
    return ", ".join(map(shown, nodes))


def shown(node):
    """Brackets `<>` are the tree's, `()` the author's, `[]` a list's, and `?` was not understood."""
    match node:
        case None:
            return "_"
        case tree.Num(value) | tree.Sym(value):
            return str(value)
        case tree.Const(name):
            return "%" + name
        case tree.Decimal(text, truncated):
            return text + "…" * truncated
        case tree.Neg(operand):
            return "-" + shown(operand)
        case tree.Group(body):
            return f"({shown(body)})"
        case tree.Listing(items):
            return f"[{_commas(items)}]"
        case tree.Call(name, args):
            return f"{name}({_commas(args)})"
        case tree.Ref(name, args, count, order):
            primes = f"'{shown(order)}" if order else ""
            below = f"[{_commas(args[:count])}]" if count else ""
            return name + below + primes + (f"({_commas(args[count:])})" if args[count:] else "")
        case tree.Relation(sides, operators):
            links = (
                f" {operator} {shown(side)}" for operator, side in zip(operators, sides[1:], strict=True)
            )
            return shown(sides[0]) + "".join(links)
        case tree.Iterated(body, variable, lower, upper, conditions):
            return f"{type(node).__name__}({shown(body)}; {variable}, {_commas((lower, upper, *conditions))})"
        case tree.Text(words):
            return f'"{words}"'
        case tree.NumberSet(name, sign, bound):
            return f"#{name}{sign}{bound}" if sign else "#" + name
        case tree.Dots():
            return "…"
        case tree.Unreadable():
            return "?"
    if type(node) in _INFIX:
        return "<" + _INFIX[type(node)].join(map(shown, children(node))) + ">"
    label = getattr(node, "variable", "") or getattr(node, "symbol", "")
    return f"{type(node).__name__}({label + '; ' if label else ''}{_commas(children(node))})"


def shown_parts(parts):
    return " | ".join(map(shown, parts))
