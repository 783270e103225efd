"""TabularQual, which CaSQ writes too."""
