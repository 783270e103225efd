"""The formats of models. `registry.py` has the table of all, and `rules/` holds what their readers share."""
