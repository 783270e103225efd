"""The notions of observability under inputs (Zhang and Zhang, arXiv:1405.6780), state by state."""
