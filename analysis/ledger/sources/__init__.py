"""One module for each source. Its `compute()` gives our value for the ids that bear its name."""
