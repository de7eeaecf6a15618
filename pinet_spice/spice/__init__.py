"""From netlist text to S-parameters, through PySpice and ngspice."""
