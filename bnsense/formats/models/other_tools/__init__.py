"""The files of other modelling tools, which are read and never written."""
