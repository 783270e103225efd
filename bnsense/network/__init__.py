"""The model, its sensors and the question, each a plain value, and the wiring."""
