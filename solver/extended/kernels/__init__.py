"""The compiled loops of the extended search."""
