"""The border between the reader's trees and SymPy's expressions."""
