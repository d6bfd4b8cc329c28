"""Sums and products: indefinite, definite and infinite."""
