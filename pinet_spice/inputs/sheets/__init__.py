"""From a spreadsheet file to cells, and from its header and cells to options."""
