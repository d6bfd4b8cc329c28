"""Solutions of recurrences, with one module for each class of solution."""
