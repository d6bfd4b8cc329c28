"""Proofs of claims by the solver, written out for a referee."""
