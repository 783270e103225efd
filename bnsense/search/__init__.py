"""The check, the fewest sensors and the tradeoff, for any goal."""
