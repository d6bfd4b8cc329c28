"""The values of sums and products: infinite ones, and those with parameters in their bounds."""
