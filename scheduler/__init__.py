"""Plans runs, dispatches restarts, recovers lost work and keeps the nightly clock."""
