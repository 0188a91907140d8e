"""Results as text, tables, figures, reports and the book."""
