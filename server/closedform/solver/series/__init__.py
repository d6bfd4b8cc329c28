"""The whole series of a function, with its general term."""
