"""Claims a restart, solves it and records it."""
