"""One thin Processing algorithm a file, and the bridge between layers and tables."""
