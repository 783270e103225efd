"""Results as people see them: tables, pictures and the report."""
