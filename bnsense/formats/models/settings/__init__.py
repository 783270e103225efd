"""What a file states beside its rules: the keys of a spec, which other formats carry as comments."""
