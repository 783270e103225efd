"""What all readers of tables share, and the readers of readings and costs."""
