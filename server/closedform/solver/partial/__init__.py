"""Partial difference equations: tables with two indices."""
