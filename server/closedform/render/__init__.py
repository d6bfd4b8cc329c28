"""Trees and facts as LaTeX, Typst, Unicode, SVG and JSON."""
