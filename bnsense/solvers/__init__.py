"""What knows no networks: the SAT formula, the budget, and hitting sets."""

Nodes = frozenset[int]
