"""Verdicts on claims: counterexamples, the small edits that repair them, and proofs."""
