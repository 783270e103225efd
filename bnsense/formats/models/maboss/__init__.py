"""MaBoSS's `.bnd` and `.cfg`."""
