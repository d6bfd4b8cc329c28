"""Each reading gives one kind of fact about a model."""
