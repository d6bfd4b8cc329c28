"""Hypergeometric terms: reading them, their ratios, and writing them with factorials."""
