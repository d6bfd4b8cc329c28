"""Ore operators, and the algorithms that find their solutions."""
