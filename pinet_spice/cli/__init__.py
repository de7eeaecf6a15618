"""The pinet-spice command."""
