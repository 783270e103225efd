"""The options of the command line, each declared once, with its type."""
