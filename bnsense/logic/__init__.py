"""Boolean functions: shared gates, expression text, truth tables and clauses."""
