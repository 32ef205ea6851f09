"""ILS-ATUCP as published."""
