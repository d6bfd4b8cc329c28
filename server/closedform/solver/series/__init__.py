"""Expansions, differential equations and coefficient recurrences of functions."""
