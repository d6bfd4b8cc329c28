"""Recurrences that are not linear in their terms, or that divide their index."""
