"""The operators that the elements of every field other than Q share."""

from __future__ import annotations

from abc import abstractmethod
from typing import Any

from flint import fmpq, fmpz

from closedform.core.limits import DEGREE
from closedform.solver.algebra.fields import Element, Field


class FieldElement:  # no `ABC`, whose `isinstance` is slow
    __slots__ = ()
    field: Field

    @abstractmethod
    def _add(self, other: Any) -> Element: ...

    @abstractmethod
    def _mul(self, other: Any) -> Element: ...

    @abstractmethod
    def _equals(self, other: Any) -> bool: ...

    @abstractmethod
    def inverse(self) -> Element: ...

    @abstractmethod
    def __neg__(self) -> Element: ...

    @abstractmethod
    def __bool__(self) -> bool: ...

    def _with(self, other: object) -> tuple[Any, Any] | None:
        """Both operands in one field, if the other is a scalar."""
        if type(other) is type(self) and other.field is self.field:
            return self, other
        if isinstance(other, (int, fmpq, fmpz)):
            return self, self.field(other)
        if not isinstance(other, FieldElement):
            return None
        field = self.field.join(other.field)
        return field(self), field(other)

    def __add__(self, other: Element) -> Element:
        pair = self._with(other)
        return pair[0]._add(pair[1]) if pair else NotImplemented

    __radd__ = __add__

    def __sub__(self, other: Element) -> Element:
        return self + -other

    def __rsub__(self, other: Element) -> Element:
        return -self + other

    def __mul__(self, other: Element) -> Element:
        pair = self._with(other)
        return pair[0]._mul(pair[1]) if pair else NotImplemented

    __rmul__ = __mul__

    def __truediv__(self, other: Element) -> Element:
        pair = self._with(other)
        return pair[0]._mul(pair[1].inverse()) if pair else NotImplemented

    def __rtruediv__(self, other: Element) -> Element:
        return self.inverse() * other

    def __pow__(self, exponent: int) -> Element:
        if exponent < 0:
            return self.inverse() ** -exponent
        DEGREE.check(exponent if self.field.parameters else 0)
        if exponent < 2:
            return self if exponent else self.field.one
        half = self ** (exponent // 2)
        return half._mul(half)._mul(self) if exponent % 2 else half._mul(half)

    def __eq__(self, other: object) -> bool:
        pair = self._with(other)
        return pair[0]._equals(pair[1]) if pair else NotImplemented

    def __repr__(self) -> str:
        return str(self.field.to_sympy(self))
