"""Ore operators, and the algorithms that find their solutions, written over a σ (`algebra.sigma`)."""
