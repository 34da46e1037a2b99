"""Names for hardware, in the syntax of `dtoverlay=`, and the typed objects they parse into."""
