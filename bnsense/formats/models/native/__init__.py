"""The formats in which bnsense saves a design: `.bnet`, and specs in YAML or JSON."""
