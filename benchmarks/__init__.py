"""Measurements of the product. Run `python -m benchmarks --help`."""
