"""The jobs behind the commands: each runs the stages in order."""
