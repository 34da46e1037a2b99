"""`lcdui doctor`: from a dark panel to a working spec."""
