"""Fits the weights of the judge on real documents. It is a development tool: `make weights` runs it."""
