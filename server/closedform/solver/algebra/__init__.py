"""Coefficient fields, polynomials, linear algebra and Ore operators."""
