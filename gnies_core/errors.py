"""The exceptions that reach users."""


class DataError(ValueError):
    """Input that cannot be used. The message names the cause and the fix."""


class NeedsJointSearch(DataError):
    """The chosen search cannot do what was asked, and the joint search can."""


class Stopped(Exception):
    """A long computation ended early because its monitor was told to stop."""
