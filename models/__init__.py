"""Tables, sessions, storing and loading."""
