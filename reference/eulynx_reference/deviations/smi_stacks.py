"""What OPC UA leaves open to a device's stack."""

from collections.abc import Callable
from dataclasses import replace

from eulynx_reference.deviation import Deviation, variation
from eulynx_reference.smi.presentation import Presentation
from eulynx_reference.smi.samples import MDM_CONFIGURATION
from eulynx_transport.opcua.habits import Habits


def _variation(name: str, *decides: str) -> Callable[[type], Deviation]:
    return variation(f"smi-{name}", configuration=MDM_CONFIGURATION, decides=decides)


@_variation("samples-slowly")
class SamplesSlowly(Presentation):
    """Tells a subscriber only the last value of each half second (M7)."""

    def habits(self) -> Habits:
        return replace(super().habits(), sampling_s=0.5)


@_variation("publishes-late")
class PublishesLate(Presentation):
    """Tells a subscriber every value, but only twice a second, so that old ones come after a later call (M7)."""

    def habits(self) -> Habits:
        return replace(super().habits(), publishing_s=0.5)


@_variation("refuses-timestamps")
class RefusesTimestamps(Presentation):
    """Refuses a write whose value carries a time, as many programmable controllers do."""

    def habits(self) -> Habits:
        return replace(super().habits(), takes_timestamps=False)


@_variation("refuses-status-codes")
class RefusesStatusCodes(Presentation):
    """Refuses a write whose value carries a status code, even Good, as open62541 1.4 does."""

    def habits(self) -> Habits:
        return replace(super().habits(), takes_status_codes=False)


@_variation("small-buffers")
class SmallBuffers(Presentation):
    """Takes requests of at most four chunks of 8 KiB, though it sends chunks of 64 KiB."""

    def habits(self) -> Habits:
        return replace(super().habits(), receive_buffer_bytes=8192, most_request_chunks=4)


@_variation("clock-behind")
class ClockBehind(Presentation):
    """Has a clock that is one hour behind, and wants its secure channel renewed within two seconds."""

    def habits(self) -> Habits:
        return replace(super().habits(), clock_error_s=-3600, longest_token_s=2)


@_variation("short-sessions", "OPC UA sessions")
class ShortSessions(Presentation):
    """Ends a session that has been idle for three seconds."""

    def habits(self) -> Habits:
        return replace(super().habits(), longest_session_timeout_s=3)


@_variation("keeps-sessions", "OPC UA sessions")
class KeepsSessions(Presentation):
    """Has two sessions. Each outlives its connection, with its open files, as in open62541 (M12)."""

    locks_files = True

    def habits(self) -> Habits:
        return replace(super().habits(), most_sessions=2, keeps_sessions=True, moves_sessions=True)


@_variation("keeps-sessions-to-the-end", "OPC UA sessions")
class KeepsSessionsToTheEnd(Presentation):
    """Keeps a lost session and its open files for four seconds, and lets no other connection close it (M12)."""

    locks_files = True

    def habits(self) -> Habits:
        return replace(super().habits(), most_sessions=2, keeps_sessions=True, longest_session_timeout_s=4)
