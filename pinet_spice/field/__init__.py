"""Solve a layout in openEMS: its solids and mesh, the runs, and their S-parameters."""
