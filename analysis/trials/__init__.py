"""Trial data: the counts, the rules they obey, and the files they come in."""
