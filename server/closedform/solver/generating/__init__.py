"""The method of generating functions: closed forms of series, and recurrences solved through them."""
