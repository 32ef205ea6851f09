"""Files of every kind, opened as sheets of text."""
