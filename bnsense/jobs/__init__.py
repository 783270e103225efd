"""Run a command on one model, and write its result."""
