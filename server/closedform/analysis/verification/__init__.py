"""The check of every fact against the definition it is about, by evaluation alone."""
