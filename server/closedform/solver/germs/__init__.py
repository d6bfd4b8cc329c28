"""A function near a point, with one module for each way of defining it."""
