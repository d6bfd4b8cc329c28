"""Judges one link by evaluation, and decides whether a counterexample deserves a warning."""

from __future__ import annotations

from dataclasses import dataclass, replace

from closedform.analysis.claims import evidence, restrictions, wording
from closedform.analysis.claims.comparison import Observation
from closedform.analysis.claims.expansions import is_truncated
from closedform.analysis.claims.judgement import Judgement, refuted, undecided
from closedform.analysis.claims.links import Link
from closedform.analysis.claims.near_misses import NearMiss, Search
from closedform.analysis.claims.points import Point
from closedform.analysis.claims.survey import Survey, surveys
from closedform.analysis.claims.valuation import Valuation
from closedform.analysis.ellipses import is_dots
from closedform.analysis.facts import Finding, Message, Status
from closedform.core.domain import at_least
from closedform.core.evidence import Fix
from closedform.core.task import Claim, Stance
from closedform.core.tree import (
    Add,
    Dots,
    Num,
    Relation,
    Sym,
    children,
    free_names,
)
from closedform.evaluator import numbers

_SEARCHED_READINGS = 2


@dataclass(frozen=True)
class Blame:
    """`after_true_link` says that the left side is what a step just confirmed has led to.

    `bypassed` says that the chain would hold without the right side, which is then surely at fault.
    """

    claim: Claim
    link: Link
    valuation: Valuation
    after_true_link: bool
    can_bypass: bool
    bypassed: bool = False

    def verdict(self, failed: list[Survey]) -> Judgement:
        for survey in failed:
            if excuse := self._excuse(survey):
                return excuse
        failed = sorted(failed, key=lambda survey: len(survey.domain.varying))
        found = self._blame(failed)
        if not found and self.can_bypass:
            found = replace(self, bypassed=True)._blame(failed)
        return found or undecided(*_difference(failed[0]))

    def _excuse(self, survey: Survey) -> Judgement | None:
        """The verdict on a link that holds in a sense which the author may have had in mind."""
        difference = _difference(survey)
        if evidence.holds_in_a_region(survey) or any(seen.point.region > 90 for seen in survey.failures):
            return undecided("true for some values only: ", *difference)
        if survey.is_closed and self.link.operator == "=" and evidence.is_loosely_true(survey):
            return undecided("it holds only loosely: ", *difference)
        if evidence.is_subtracted_row(survey):
            return undecided("the minus sign seems to apply to the whole row")
        starts = restrictions.later_start(survey)
        if starts and not starts.keys() & survey.domain.bounded:
            return self._from_later_on(survey, starts)
        if not starts and (conditions := restrictions.tacit_conditions(survey)):
            return undecided("it seems to hold only where ", *wording.listed(conditions), ": ", *difference)
        if self.link.operator == "=" and survey.frame is None and self._is_taylor_polynomial():
            return undecided("it holds only as the beginning of a series")
        return None

    def _is_taylor_polynomial(self) -> bool:
        opened = _as_expansion(self.link, least_terms=2)
        found = next(surveys(opened, self.valuation), None) if opened else None
        if found is None or found.failures:
            return False
        return sum(seen.left != 0 for seen in found.observations) >= len(children(self.link.right))

    def _from_later_on(self, survey: Survey, starts: dict[str, int]) -> Judgement:
        conditions = tuple(at_least(name, least) for name, least in starts.items())
        kept = tuple(seen for seen in survey.observations if restrictions.is_from(starts, seen.point))
        link = replace(survey.link, conditions=(*survey.link.conditions, *conditions))
        narrowed = replace(survey, link=link, domain=survey.domain.starting_at(starts), observations=kept)
        last = max(survey.failures, key=lambda seen: sum(map(seen.point.integer, starts)))
        only: Message = ("for ", *wording.listed(conditions))
        message = (
            "This holds only ",
            *only,
            ": ",
            *wording.difference(last, survey),
            ".",
        )
        hint = Finding("claim-range", "hint", message, (self.link.places[1],))
        quiet = self.claim.stance is Stance.DOUBTFUL or self.link.operator != "="
        return Judgement(
            Status.CHECKED,
            wording.joined(only, wording.extent(narrowed)),
            None if quiet else hint,
            narrowed,
            only,
        )

    def _blame(self, failed: list[Survey]) -> Judgement | None:
        link, survey, scope = self.link, failed[0], self.valuation.scope
        expansion = link.operator == "approx" and survey.frame is not None
        if not (link.operator == "=" or expansion) or evidence.has_rounded_numbers(link, scope):
            return None
        if self.claim.stance is Stance.DOUBTFUL:
            return None if self.claim.disowned or expansion else self._despite_doubt(survey)
        asserted = self.claim.stance is Stance.ASSERTED and not expansion
        evident = asserted and evidence.looks_like_identity(survey, scope)
        evident |= self.bypassed and scope.letters_of(link.left) == scope.letters_of(link.right)
        if survey.is_closed:
            return self._blame_number(survey, evident and not self._may_define(survey))
        if starts := restrictions.later_start(survey):
            return self._wrong_range(survey, starts)
        evident |= (
            not expansion and evidence.mostly_agrees(survey) and not evidence.has_unknowns(survey, scope)
        )
        for candidate in failed[:_SEARCHED_READINGS]:
            miss = self._near_miss(candidate)
            if miss and expansion and len(miss.support) < 5:
                return None
            if miss and (evident or evidence.is_typo(miss, candidate, scope, self.after_true_link)):
                return self._repaired(candidate, miss)
        sure = evidence.shows_its_pattern(link) and not evidence.keeps_agreeing(survey)
        if evident and sure and not self._may_define(survey):
            return refuted(_difference(survey), (link.places[1],))
        return None

    def _despite_doubt(self, survey: Survey) -> Judgement | None:
        """A condition that was not read would hardly leave a large identity one slip from the truth."""
        scope, anchored = self.valuation.scope, self.after_true_link or self.bypassed
        if not evidence.may_outweigh_doubt(survey, scope, anchored) or restrictions.later_start(survey):
            return None
        miss = self._near_miss(survey)
        if miss is None or not miss.is_slip or not evidence.is_typo(miss, survey, scope, anchored):
            return None
        # One letter for another is what a substitution in words does.
        return (
            None if isinstance(miss.old, Sym) and isinstance(miss.new, Sym) else self._repaired(survey, miss)
        )

    def _may_define(self, survey: Survey) -> bool:
        return not self.bypassed and evidence.may_be_new_definition(survey)

    def _repaired(self, survey: Survey, miss: NearMiss) -> Judgement:
        path = (self.link.places[miss.which], *miss.path)
        return refuted(_difference(survey), path, Fix(path, miss.new), wording.advice(miss.old, miss.new))

    def _blame_number(self, survey: Survey, evident: bool) -> Judgement | None:
        generic = self.valuation.free_values
        printed = any(map(evidence.is_number, self.link.sides))
        if generic or (evidence.is_beyond_chance(survey.failures[0]) and not printed):
            miss = self._near_miss(survey)
            if miss and (evident or evidence.is_slip_in_constant(miss, survey)):
                return self._repaired(survey, miss)
        if generic:
            return None
        return (
            self._wrong_number(survey)
            if evident or evidence.is_slip_in_arithmetic(survey, self.after_true_link)
            else None
        )

    def _near_miss(self, survey: Survey) -> NearMiss | None:
        search = Search(self.link, survey, _counterexample(survey), _core_points(survey))
        return search.best((1,) if self.after_true_link or self.bypassed else (1, 0))

    def _wrong_number(self, survey: Survey) -> Judgement:
        """Any number in a computation could be bent to fit, so only its result is corrected."""
        seen = survey.failures[0]
        which = 0 if evidence.is_number(self.link.left) and not (self.after_true_link or self.bypassed) else 1
        side, true = self.link.sides[which], (seen.right, seen.left)[which]
        path, fix = (self.link.places[which],), None
        from closedform.analysis.claims.refutation import _as_printed

        if result := _as_printed(side, true):
            fix = Fix(path, result)
        return refuted(_difference(survey), path, fix)

    def _wrong_range(self, survey: Survey, starts: dict[str, int]) -> Judgement:
        """The stated range begins too early."""
        fix = None
        for place, condition in enumerate(self.claim.conditions, len(self.claim.sides)):
            match condition:
                case Relation((Sym(name), Num()), (">=" | ">" as operator,)) if starts.keys() == {name}:
                    fix = Fix((place, 1), Num(starts[name] - (operator == ">")))
        conditions = wording.listed(at_least(name, least) for name, least in starts.items())
        return refuted(_difference(survey), (self.link.places[1],), fix, (" It holds for ", *conditions, "."))


def _as_expansion(link: Link, least_terms: int = 3) -> Link | None:
    """The link with dots after its right side, if that could be a Taylor polynomial."""
    side = link.right
    if not isinstance(side, Add) or len(side.terms) < least_terms or not free_names(side):
        return None
    if is_truncated(side) or any(map(is_dots, side.terms)):
        return None
    return link.with_side(1, Add((*side.terms, Dots())))


def _is_core(point: Point, survey: Survey) -> bool:
    """Whether the point is surely among those that the author has in mind."""
    return all(name in survey.domain.bounded or point.integer(name) > 0 for name in survey.domain.integers)


def _core_points(survey: Survey) -> list[Point]:
    return [point for point in survey.points if _is_core(point, survey)][:30]


def _counterexample(survey: Survey) -> Observation:
    """The smallest failure that is easy to verify by hand."""

    domain = survey.domain

    def awkwardness(seen: Observation) -> tuple[bool, bool, int]:
        # Far from 0, only exact values are safe from the branches of a function.
        whole = all(numbers.is_whole(seen.point.values[name]) for name in domain.reals)
        rank = (0 if seen.is_exact else 2) if whole else 1
        outside = len(set(domain.integers) - domain.bounded) > 1 and 0 in (seen.left, seen.right)
        return not _is_core(seen.point, survey), outside, rank if domain.reals and not survey.frame else 0

    return min(survey.failures, key=awkwardness)


def _difference(survey: Survey) -> Message:
    return wording.difference(_counterexample(survey), survey)
