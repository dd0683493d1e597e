"""Makes the `Timing` of a device that is quicker or slower than the plain one."""

from collections.abc import Callable

from eulynx_model.profile import Profile
from eulynx_reference.profiles import LENIENT_LIMITS, LIMITS
from eulynx_reference.timing import Timing

Time = float | Callable[[Profile], float]


def paced(**times: Time) -> type[Timing]:
    """Makes a `Timing` with other times.

    Each keyword is an attribute of `Timing`: seconds, or a function that takes them from the profile. A cycle only adds
    to them, so what is too late stays too late.
    """

    class Paced(Timing):
        def __init__(self, profile: Profile, boot_s: float | None) -> None:
            super().__init__(profile, boot_s)
            for name, value in times.items():
                getattr(self, name)  # A misspelt name must not pass as a device with no deviation.
                setattr(self, name, value(profile) if callable(value) else value)
                self.budgets.pop(name, None)

    return Paced


def budgeted(**times: Time) -> type[Timing]:
    """Makes a `Timing` whose times are the most that may be seen from outside, so what is in time stays in time."""

    class Budgeted(Timing):
        def __init__(self, profile: Profile, boot_s: float | None) -> None:
            super().__init__(profile, boot_s)
            self.budgets |= {name: value(profile) if callable(value) else value for name, value in times.items()}

    return Budgeted


def network_margin_s(profile: Profile) -> float:
    """Returns how much further from a limit a time must lie to be told from it on a network slower than loopback."""
    return 2 * max(0, min(profile.limits.transport_s, LENIENT_LIMITS.transport_s) - LIMITS.transport_s)


def tolerance_margin_s(profile: Profile) -> float:
    """Returns the margin for a RaSTA timer whose tolerance is wider than the plain profile's."""
    return max(0, min(profile.limits.rasta_cycle_s, LENIENT_LIMITS.rasta_cycle_s) - LIMITS.rasta_cycle_s)


def at_least(seconds: float) -> Callable[[Profile], float]:
    return lambda profile: seconds + network_margin_s(profile)


def at_most(seconds: float) -> Callable[[Profile], float]:
    return lambda profile: seconds - network_margin_s(profile)
