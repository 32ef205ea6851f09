"""The compiled part of ILS-ATUCP: algorithm 3DBP."""
