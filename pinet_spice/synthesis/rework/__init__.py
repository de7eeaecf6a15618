"""The next parts for a board that has been measured."""
