"""Run a command on one model or on many: here, in processes, or on Dask."""
