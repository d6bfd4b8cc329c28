"""Solutions of second-order recurrences in special functions (Cha, van Hoeij and Levy, 2010)."""
