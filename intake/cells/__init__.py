"""What the text of one cell means: words, numbers, measures and dates."""
