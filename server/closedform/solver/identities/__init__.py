"""Proofs that two formulas are equal: a common equation, and enough initial values."""
