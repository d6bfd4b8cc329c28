"""Sequences and constants: from a definition to a model, and from the model to facts."""
