"""The parts on offer, from vendors' files."""
