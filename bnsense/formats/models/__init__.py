"""One module or folder for each model format. `rules` and `settings` hold what they share."""
