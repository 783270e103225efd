"""Tables with a row for each cell or sample: levels, counts, expression or Ct values."""
