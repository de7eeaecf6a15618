"""The choice of real parts for a tuned circuit."""
