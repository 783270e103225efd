"""The public Python interface: a thin front over the plain values."""
