"""Sequences and series given by a linear operator and initial values."""
