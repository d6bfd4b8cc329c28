"""The one place that decides to warn. It weighs signals and discrepancies, and does no mathematics."""
