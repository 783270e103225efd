"""The goal `current` on hard models: many short proofs about single nodes, in place of one long one."""
