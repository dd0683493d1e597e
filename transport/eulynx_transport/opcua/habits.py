"""What OPC UA leaves to a server, and where the stacks of real controllers differ. Needs no OPC UA library."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Habits:
    sampling_s: float = 0.0
    """If not zero, a subscriber learns only the last value of each such interval."""
    publishing_s: float = 0.0
    """A subscriber learns of the values no more often than this."""
    takes_timestamps: bool = True
    """Whether a written value may carry a time."""
    takes_status_codes: bool = True
    """Whether a written value may carry a status code, even Good."""
    receive_buffer_bytes: int = 65535
    most_request_chunks: int | None = None
    clock_error_s: float = 0.0
    """What the server's clock is ahead of the true time."""
    longest_token_s: float = 3600.0
    """After three quarters of this, a client must renew its secure channel."""
    longest_session_timeout_s: float = 600.0
    most_sessions: int = 50
    keeps_sessions: bool = False
    """Whether a session outlives its connection, until it is closed or expires."""
    moves_sessions: bool = False
    """Whether a client may take a session over on another connection."""
