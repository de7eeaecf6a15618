"""From a board and its parts to a layout, and from that to sections of the circuit."""
