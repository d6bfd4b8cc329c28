"""Open files, settings, the worker pool with its deadlines, and the cache."""
