"""Tables: their cells, their headers and the kinds of their columns."""
