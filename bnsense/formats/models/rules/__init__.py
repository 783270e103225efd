"""What the readers share: from lines of text, or from levels, to rules."""
