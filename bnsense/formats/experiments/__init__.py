"""The conditions, the start and the treatments of an experiment, in the forms that users give them."""
