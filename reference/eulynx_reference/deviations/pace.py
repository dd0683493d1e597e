"""Makes the `Timing` of a device that is quicker or slower than the plain one."""

from collections.abc import Callable

from eulynx_model.profile import Profile
from eulynx_reference.timing import Timing


def paced(**times: float | Callable[[Profile], float]) -> type[Timing]:
    """Each keyword is an attribute of `Timing`: seconds, or a function that takes them from the profile."""

    class Paced(Timing):
        def __init__(self, profile: Profile, boot_s: float | None) -> None:
            super().__init__(profile, boot_s)
            for name, value in times.items():
                getattr(self, name)  # A misspelt name must not pass as a device with no deviation.
                setattr(self, name, value(profile) if callable(value) else value)

    return Paced
