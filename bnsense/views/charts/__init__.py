"""Heat maps and the chart of a tradeoff, as part of a page or as a figure of their own."""
