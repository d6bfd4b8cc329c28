"""From text to formulas, to syntax trees, to definitions and claims."""
