"""The spec, in YAML or JSON."""
