"""What treatments do, in the words of the model: for each fate, for each reading, and for each cell."""
