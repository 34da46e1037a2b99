"""Running a program for `lcdui run`: once, or again at each save."""
