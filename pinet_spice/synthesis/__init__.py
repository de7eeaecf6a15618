"""From a spec to a circuit: closed forms, searches and the choice of real parts."""
