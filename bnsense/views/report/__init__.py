"""One page for the lab."""
