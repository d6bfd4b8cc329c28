"""From a file to prose, structure and formulas. `scan` is the way in."""
