"""One drawing of the schematic, and its KiCad file."""
