"""From states to readings, and from readings to states."""
