"""BoolNet's `.bnet`."""
