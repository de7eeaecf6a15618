"""What a measurement says of a board: its noise, its fit, and the cause of a miss."""
