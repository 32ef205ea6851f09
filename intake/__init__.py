"""Files in, solver types out."""
