"""The compiled loops of ILS-ATUCP."""
