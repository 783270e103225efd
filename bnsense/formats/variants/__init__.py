"""The sources of `--variants`: tables of mutants, ensembles of models, and sets of MaBoSS configurations."""
