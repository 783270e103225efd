"""Tables of named changes to a model, such as mutants and treatments, in the layouts that labs use."""
