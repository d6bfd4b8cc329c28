"""The facts about the functions that a document defines."""
