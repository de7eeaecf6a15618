"""Touchstone files, for terminations, measurements and parts."""
