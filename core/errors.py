"""The one exception that users see."""


class StandCarbonError(Exception):
    """Input that cannot be used. The message names the cause and, where it can, the remedy."""
