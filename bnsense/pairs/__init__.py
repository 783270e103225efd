"""Two runs that read the same: proofs that there are none, and ways to find them."""
