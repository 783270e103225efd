"""What a treatment does to each attractor, and pairs of attractors that it affects differently."""
