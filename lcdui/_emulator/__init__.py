"""A panel in software. It decodes the real driver's bytes and pin levels, and keeps their time.

Its times and register maps are its own, not the driver's, so that each checks the other.
"""
