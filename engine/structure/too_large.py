"""A decision diagram that passes a limit."""


class TooLarge(Exception):
    """Its text is the limit, such as "1,000 states"."""
