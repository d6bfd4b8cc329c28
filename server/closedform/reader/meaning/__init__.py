"""From blocks of prose and formulas to definitions and claims."""
