"""Certificates: the checker that stands alone, and what makes the evidence that it reads."""
