"""Whatever a user may give as the conditions of an experiment, and as the start of its cells."""
