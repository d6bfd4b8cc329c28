"""Producers turn the model of a sequence into facts: `equations.recurrence` gives its recurrence."""
