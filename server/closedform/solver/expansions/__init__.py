"""Truncated expansions: their arithmetic, and the expansion of a formula at a point."""
