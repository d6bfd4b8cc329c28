"""The public functions, which take and return SymPy expressions."""
