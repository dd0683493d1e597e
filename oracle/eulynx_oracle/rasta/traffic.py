"""Reads a window as RaSTA PDUs, and words what the suite `rasta` finds in them.

We do not hold the RaSTA standard. A check fails only for a parameter of Eu.Doc.92, or for the lack of a service that
Eu.SCI.38 names: safety against the threats of EN 50159, retransmission and redundancy. Any other detail is a remark.
"""

from collections.abc import Iterable, Sequence
from functools import cached_property
from math import inf
from typing import Any

from eulynx_codecs.rasta import Reason, peek
from eulynx_codecs.rasta_layout import SMALLEST_FRAME
from eulynx_model.checks import Finding
from eulynx_model.events import Event, Frame
from eulynx_model.troubles import Basis, Grounds
from eulynx_model.verdicts import Verdict
from eulynx_oracle.rasta.settings import RASTA, RastaSettings, requirements_of
from eulynx_oracle.timeline.pdus import RETR_REQ, ahead
from eulynx_oracle.timeline.safe_connections import TracedPdu
from eulynx_oracle.window import Undecided, Window


class Traffic:
    """The PDUs in one check's window. `parameters` are those of Eu.Doc.92 that the check puts to the test."""

    def __init__(self, window: Window, expected: str, *parameters: str) -> None:
        self.window, self.expected = window, expected
        self._parameters = parameters
        self._settings = RastaSettings.of_profile(window.profile)
        rasta, limits = window.profile.rasta, window.profile.limits
        self.t_max, self.t_h, self.t_seq = rasta.t_max_ms / 1000, rasta.t_h_ms / 1000, rasta.t_seq_ms / 1000
        self.cycle = limits.rasta_cycle_s
        self.slack = limits.rasta_cycle_s + 2 * window.timeline.wire.delay_s
        """How late a timer's effect may reach us, counted from the frame of ours that started it."""

    @cached_property
    def history(self) -> list[TracedPdu]:
        """The PDUs of both ends up to the window's end, without those that never left or that trail a connection."""
        end = self.window.closed_by
        pdus = (traced for traced in self.window.timeline.wire.pdus if end is None or traced.frame.index < end.index)
        return [traced for traced in pdus if (traced.frame.from_device or traced.channels) and not traced.trailing]

    def from_device(self, *types: int) -> list[TracedPdu]:
        """Returns the device's PDUs in the window as it sent them, also those hidden from our stack."""

        def place(traced: TracedPdu) -> tuple[int, int]:
            first = traced.stream.first if traced.stream else traced.pdu
            return first.ref, ahead(traced.pdu.rsn, first.rsn)

        return sorted((traced for traced in self._of(types) if traced.frame.from_device), key=place)

    def to_device(self, *types: int) -> list[TracedPdu]:
        return sorted(
            (traced for traced in self._of(types) if not traced.frame.from_device),
            key=lambda traced: traced.frame.index,
        )

    def _of(self, types: Sequence[int]) -> list[TracedPdu]:
        return [
            traced
            for traced in self.history
            if self.window.holds(traced.frame) and (not types or traced.pdu.type in types)
        ]

    @cached_property
    def our_requests(self) -> list[TracedPdu]:
        """Our first RetrReq for each gap. One that got no answer is repeated with the same CS."""
        return list({traced.pdu.cs: traced for traced in reversed(self.to_device(RETR_REQ))}.values())[::-1]

    def last_before(self, event: Event, *, from_device: bool) -> TracedPdu | None:
        earlier = (traced for traced in reversed(self.history) if traced.frame.index < event.index)
        return next((traced for traced in earlier if traced.frame.from_device == from_device), None)

    def since(self, ours: Frame, theirs: TracedPdu) -> tuple[float, float]:
        """Bounds the time from our frame to the device's, without any delay that its timestamp shows."""
        undelayed = theirs.sent_earliest + self.window.timeline.wire.delay_s
        return undelayed - ours.latest, theirs.frame.latest - ours.earliest

    @cached_property
    def spoilt(self) -> tuple[Frame, int] | None:
        """The first frame of ours that was withheld or altered, and its SN."""
        for frame in self.window.all(Frame):
            if not frame.from_device and frame.disturbed in ("withheld", "altered"):
                headers = peek(frame.data.ljust(SMALLEST_FRAME))
                return (frame, headers.sn) if headers else None
        return None

    def broken(self) -> list[Finding] | None:
        """Returns a fail if the connection ended, which nothing in the scenario gave cause for."""
        connection = self.window.ended_connection
        if connection is None or connection.down is None:
            return None
        if starved := self.starved():
            return starved
        down = connection.down
        grounds = None if connection.ended_by_device else self.unless_lost(down.t)
        return self.failed(f"the safe connection was lost: {down.detail}", [down], grounds, service=True)

    def starved(self) -> list[Finding] | None:
        """Leaves it undecided if the device timed out since the bench hid its PDUs, before our RetrReq could help."""
        connection = self.window.ended_connection
        timeout = connection.disconnection if connection else None
        # Where our own frames are withheld too, the bench has cut a channel, which must do no harm.
        hidden = {frame.from_device for frame in self.window.all(Frame) if frame.disturbed == "withheld"} == {True}
        if not (connection and timeout and hidden and timeout.pdu.reason == Reason.TIMEOUT):
            return None
        asked_at = max((request.frame.latest for request in self.our_requests), default=inf)
        if connection.starved_at <= timeout.frame.latest <= asked_at + self.slack:
            observed = "it timed out before it could answer, as a strict stack may after such losses"
            return self.unknown(observed, [timeout.frame], too_close=True)
        return None

    def unless_lost(self, until: float, mark: object = "") -> Grounds:
        """Returns the grounds of a fail that a frame which was lost on the way would explain too."""
        return self.window.grounds(Basis.EXCHANGE, until, mark=str(mark))

    def wait(self, until: float, reason: str = "the observation ended before this could be decided") -> Undecided:
        return Undecided(until, (*RASTA, *self.shown), self.expected, reason, unheard=True)

    def passed(
        self, observed: str, events: Iterable[Event] = (), until: float | None = None, **more: Any
    ) -> list[Finding]:
        return self.found(Verdict.PASS, observed, events, until, **more)

    def failed(
        self, observed: str, events: Iterable[Event], grounds: Grounds | None = None, **more: Any
    ) -> list[Finding]:
        return self.found(Verdict.FAIL, observed, events, grounds=grounds, **more)

    def unknown(self, observed: str, events: Iterable[Event] = (), **more: Any) -> list[Finding]:
        return self.found(Verdict.INCONCLUSIVE, observed, events, **more)

    def found(
        self,
        verdict: Verdict,
        observed: str,
        events: Iterable[Event] = (),
        until: float | None = None,
        *,
        service: bool = False,
        about: Sequence[str] = (),
        on_path: Sequence[str] = (),
        **more: Any,
    ) -> list[Finding]:
        """Makes the findings of a check.

        `about` stands in for the parameters' requirements. With `service`, RaSTA as such may be what failed.
        """
        cited = [*RASTA, *about, *self.shown]
        if verdict is Verdict.FAIL:
            broken = [
                *about,
                *(requirement for name in self._parameters for requirement in self._settings.breaks(name)),
            ]
            cited, more["broken"] = [*broken, *(RASTA if service else ()), *on_path], broken[:1] or RASTA
        more.setdefault("readings", ("RaSTA", "declared-limits") if "measurement" in more else ("RaSTA",))
        main = self.window.finding(verdict, cited, self.expected, observed, events, until, **more)
        others = [
            requirement
            for name in self._parameters
            for requirement in requirements_of(name)
            if requirement not in self.shown
        ]
        why = "the profile has another transport, or a national value (Eu.SCI.46)"
        return [main, *([self.window.finding(Verdict.NOT_APPLICABLE, others, self.expected, why)] if others else [])]

    @cached_property
    def shown(self) -> tuple[str, ...]:
        """The requirements on the parameters that a pass speaks for."""
        return tuple(requirement for name in self._parameters for requirement in self._settings.shows[name])
