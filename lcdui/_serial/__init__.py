"""Panels on a serial port. Each family has a file, and another for its emulated model."""
