"""Tables, messages and progress for the terminal."""
