"""Frozen descriptions of specs, circuits and results, shared by every stage."""
