"""Trees from Python's notation, for the formulas that the package itself states. Never for a document."""

from __future__ import annotations

import ast
from functools import cache

from closedform.core import tree
from closedform.core.tree import Node

CONSTANTS = ("pi", "E", "I", "oo", "EulerGamma", "Catalan")


@cache
def formula(text: str) -> Node:
    """The tree of a formula such as `"2*exp(-z**2)/sqrt(pi)"`. Square brackets make a `Listing`."""
    return _tree(ast.parse(text, mode="eval").body)


def _tree(node: ast.expr) -> Node:
    match node:
        case ast.Constant(int(value)):
            return tree.Num(value)
        case ast.Name(name):
            return tree.Const(name) if name in CONSTANTS else tree.Sym(name)
        case ast.UnaryOp(ast.USub(), operand):
            return tree.Neg(_tree(operand))
        case ast.BinOp(left, ast.Add(), right):
            return tree.Add((*tree.terms_of(_tree(left)), _tree(right)))
        case ast.BinOp(left, ast.Sub(), right):
            return tree.Add((*tree.terms_of(_tree(left)), tree.Neg(_tree(right))))
        case ast.BinOp(left, ast.Mult(), right):
            return tree.Mul((*tree.factors_of(_tree(left)), _tree(right)))
        case ast.BinOp(left, ast.Div(), right):
            return tree.Div(_tree(left), _tree(right))
        case ast.BinOp(left, ast.Pow(), right):
            return tree.Pow(_tree(left), _tree(right))
        case ast.Call(ast.Name(name), args):
            return tree.Call(name, tuple(map(_tree, args)))
        case ast.List(items):
            return tree.Listing(tuple(map(_tree, items)))
    raise ValueError(f"not a formula: {ast.unparse(node)}")
