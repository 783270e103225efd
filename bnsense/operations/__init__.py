"""What each command does, on plain values. The commands and the Python interface both call these."""
