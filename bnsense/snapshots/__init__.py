"""What one snapshot says: the fates of a model, their names and key, and the fate of each cell."""
