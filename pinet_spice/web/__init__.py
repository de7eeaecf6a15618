"""The workbench: a local page on the same workflows as the command and the API."""
