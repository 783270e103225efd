"""One panel for all variants of a model: the goal, and the two ways to find its blind pairs."""
