"""π, T and L-networks that are exact at f0."""
