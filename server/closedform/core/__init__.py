"""What reader, evaluator and solver share. It imports neither SymPy nor FLINT."""
