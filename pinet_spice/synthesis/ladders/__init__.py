"""The search for ladders of any order, for any goal."""
