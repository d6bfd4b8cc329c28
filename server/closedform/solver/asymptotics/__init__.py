"""The growth of sequences."""
