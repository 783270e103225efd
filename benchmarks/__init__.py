"""Speed, memory and records. Run them with `make bench MODELS=FOLDER`."""
