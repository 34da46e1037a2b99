"""From pin edges and keys to the few events that widgets understand."""
