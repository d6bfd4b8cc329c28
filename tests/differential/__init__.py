"""Random problems, solved without the final check and then compared with the evaluator and with SymPy."""
