"""Queries, HTML and exports."""
