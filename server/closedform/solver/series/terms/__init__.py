"""Whole series: finding the general term, and writing it as a textbook does."""
