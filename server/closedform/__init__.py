"""A language server that does the mathematics in a paper while its author writes it."""

__version__ = "0.1.0"
