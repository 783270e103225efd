"""One module for each model format, and what they share."""
