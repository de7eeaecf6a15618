"""The files that a simulator reads."""
