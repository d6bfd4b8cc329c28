"""What equal coefficients leave open: the other side of the point, and the size of the error term.

√(x² + x⁴) = x + O(x³) holds only on the right of 0, and xˣ = 1 + x ln x + O(x²) misses a term x² ln² x.
"""

from __future__ import annotations

from closedform.analysis.claims.expander import SideExpander
from closedform.analysis.claims.expansions import Frame, error_parts, has_branches, is_truncated
from closedform.analysis.claims.proofs.goal import Disproved
from closedform.analysis.claims.ranges import other_side
from closedform.analysis.claims.survey import Survey
from closedform.core.evidence import Trait
from closedform.core.tree import Add, Group, Neg, Order, holds
from closedform.core.walks import nodes_of


def examine(survey: Survey) -> None:
    """Raises `Disproved` if a link whose coefficients agree fails on the domain that the text states."""
    if (frame := survey.frame) is None:
        return
    approach, scope = survey.domain.approach(frame.variable), survey.comparer.valuation.scope
    trees = (*survey.link.sides, *scope.definitions)
    is_printed = any(map(is_truncated, survey.link.sides))
    is_two_sided = approach.side == 0 if approach else not is_printed
    if is_two_sided and frame.is_finite and any(map(has_branches, trees)):
        if approach:
            other_side(survey, frame)
        elif not survey.domain.is_restricted(frame.variable):
            _other_side_unstated(survey, frame)
    if is_printed:
        _error_term(survey, frame)


def _other_side_unstated(survey: Survey, frame: Frame) -> None:
    try:
        other_side(survey, frame)
    except Disproved as failure:
        raise Disproved(failure.where, *failure.traits, Trait.SOME_REGION) from None


def _error_term(survey: Survey, frame: Frame) -> None:
    """Coefficients are compared below the error term's power. Its logarithms, and Θ, are compared here."""
    errors = nodes_of(Order, *survey.link.sides)
    if len(errors) != 1:
        return
    whole, printed = sorted(survey.link.sides, key=lambda side: holds(side, Order))
    main, unit = error_parts(printed)
    expander = SideExpander(frame, survey.comparer.valuation, survey.points[-1].values)
    if is_truncated(whole) or (bound := expander.leading_power(unit)) is None:
        return
    rest = Add((whole, Neg(Group(main))))
    found = expander.leading_power(rest)
    if found is None:
        return
    excess = (bound[0] - found[0], found[1] - bound[1])
    symbol = errors[0].symbol
    if excess > (0, 0) or (symbol == "o" and excess == (0, 0)) or (symbol == "Theta" and excess < (0, 0)):
        where = ("as ", frame.limit, " the remainder is of the order of ", frame.monomial(*found))
        # Many leave the logarithms out of an error term.
        raise Disproved(where, Trait.SERIES, *([Trait.LOOSELY_TRUE] if excess[0] == 0 != excess[1] else []))
