"""The version of the plugin and the package. metadata.txt and pyproject.toml repeat it."""

VERSION = "0.4.0"
