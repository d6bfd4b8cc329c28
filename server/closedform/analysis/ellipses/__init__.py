"""Reads `1 + 3 + 5 + … + (2n − 1)` as the sum that it stands for."""

from closedform.analysis.ellipses.rewriting import is_dots, without_ellipses

__all__ = ["is_dots", "without_ellipses"]
