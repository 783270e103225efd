"""Rules as equations, from BooleanNet's to those of textbooks."""
