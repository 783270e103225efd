"""The proof engine. From two copies of a network: a proof that sensors suffice, or a blind pair."""
