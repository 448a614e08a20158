"""A plan held against sample plots: the test, the estimate and the corrected map."""
