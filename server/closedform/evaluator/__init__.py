"""Values and series straight from trees: the second route, which shares nothing with the solver."""
