"""Equations that are fitted to terms. A guess is never a proof."""
