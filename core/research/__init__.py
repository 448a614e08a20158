"""The papers' methods: work up felled trees, and fit, validate and compare equations."""
