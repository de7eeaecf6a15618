"""Switched phase shifters."""
