"""The board that is ordered: the network, its feeds and connectors, and a thru."""
