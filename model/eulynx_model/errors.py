"""Errors, split by who is at fault. A fault of the device is never an error: it is a finding."""


class ConformanceError(Exception):
    """Carries a message that a user can act on, so it is shown without a traceback."""


class UsageError(ConformanceError):
    """A wrong command line, profile or file. Nothing was judged."""


class BenchError(ConformanceError):
    """The bench could not do its part, or a precondition was not reached. The scenario is inconclusive."""


class DeviceUnreachableError(BenchError):
    """The device could not be reached or recovered, so further scenarios on this bench are pointless."""


class LacksMeansError(ConformanceError):
    """The scenario applies, but this bench or profile cannot carry it out. The scenario is not run."""
