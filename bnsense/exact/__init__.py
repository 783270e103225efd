"""Exact answers by SAT: the check, the search for fewest sensors, and state estimation."""
