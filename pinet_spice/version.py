__version__ = "0.1.0"

# The version of design.json that this release writes.
DESIGN_FORMAT = 1
