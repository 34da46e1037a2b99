"""Values that come from outside, and the gate through which changes go out."""
