"""How well and how fast the searches pack."""
