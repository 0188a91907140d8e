"""The statistics. Nothing here reads a file, draws a figure or formats a table."""
