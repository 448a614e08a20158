"""Cohorts through time: their growth, the events that take trees, and what becomes of those."""
