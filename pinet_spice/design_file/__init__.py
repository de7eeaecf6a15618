"""`design.json`. Each part of the document has its writer beside its reader."""
