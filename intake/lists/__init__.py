"""Packing lists."""
