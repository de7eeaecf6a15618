"""From a circuit to numbers, in numpy alone."""
