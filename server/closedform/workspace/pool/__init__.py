"""Worker processes: the only place where mathematics runs."""
