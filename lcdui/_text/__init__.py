"""Unicode text to cells: ROM tables, the font, and custom glyphs."""
