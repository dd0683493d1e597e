"""The RaSTA PDUs of one check's window, and how the suite `rasta` words what it finds in them.

We do not hold the RaSTA standard. A check fails only for a parameter of Eu.Doc.92, or for the lack of a service that
Eu.SCI.38 names: safety against the threats of EN 50159, retransmission and redundancy. Any other detail is a remark.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from eulynx_codecs.rasta import PduType, RastaError, SafetyPdu, describe_reason, distance, peek
from eulynx_codecs.rasta_layout import SMALLEST_FRAME
from eulynx_model.checks import Finding
from eulynx_model.events import Event, Frame, Link, Phase, Step
from eulynx_model.verdicts import Verdict
from eulynx_oracle.monitors.rasta.settings import RASTA, RastaSettings, rows_of
from eulynx_oracle.window import Undecided, Window

_HALF_RANGE = 1 << 31


def reaches(sn: int, other: int) -> bool:
    """Whether a sequence number is the other or a later one."""
    return distance(sn, other) < _HALF_RANGE


@dataclass(frozen=True, slots=True)
class Passed:
    """A PDU, with the first frame that carried it."""

    frame: Frame
    pdu: SafetyPdu

    @property
    def words(self) -> str:
        name = PduType(self.pdu.type).label
        if self.pdu.type == PduType.DISC_REQ:
            return f"{name} with {describe_reason(self.pdu.disconnection.reason)}"
        return f"{name} with SN {self.pdu.sn} and CS {self.pdu.cs}"

    def confirms(self, sn: int) -> bool:
        return self.pdu.type != PduType.CONN_REQ and reaches(self.pdu.cs, sn)


class Traffic:
    """Unlike a window, it outlasts a connection. `parameters` are those that the check puts to the test."""

    def __init__(self, window: Window, expected: str, *parameters: str) -> None:
        self.window, self.expected = window, expected
        self._parameters = parameters
        self._settings = RastaSettings.of_profile(window.profile)
        rasta, limits = window.profile.rasta, window.profile.limits
        self.t_max, self.t_h, self.t_seq = rasta.t_max_ms / 1000, rasta.t_h_ms / 1000, rasta.t_seq_ms / 1000
        self.cycle = limits.rasta_cycle_s
        self.slack = limits.rasta_cycle_s + 2 * limits.transport_s
        """How late a timer's effect may reach us, counted from the frame of ours that started it."""
        later = window.trace.events[window.check.recorded :]
        move = next(
            (each for each in later if type(each) is Phase or (type(each) is Step and each.kind != "then")), None
        )
        self.end = move.earliest if move else window.trace.now
        self._events = window.trace.events[: move.index if move else None]

    def holds(self, event: Event) -> bool:
        return event.index >= self.window.check.anchor

    @cached_property
    def frames(self) -> list[Frame]:
        return [each for each in self._events if type(each) is Frame and self.holds(each)]

    @cached_property
    def links(self) -> list[Link]:
        return [each for each in self._events if type(each) is Link and self.holds(each)]

    @cached_property
    def history(self) -> list[Passed]:
        """The valid PDUs of both ends since the scenario began, apart from those of ours that never left."""
        found: dict[bytes, Passed] = {}
        for frame in self._events:
            if type(frame) is not Frame or frame.data in found:
                continue
            if (frame.direction, frame.disturbed) != ("sent", "withheld") and (pdu := self._decode(frame)):
                found[frame.data] = Passed(frame, pdu)
        return list(found.values())

    def theirs(self, *types: PduType) -> list[Passed]:
        """The device's PDUs in the window, also those that were hidden from our stack."""
        return self._of("received", types)

    def ours(self, *types: PduType) -> list[Passed]:
        return self._of("sent", types)

    def last_before(self, event: Event, direction: str) -> Passed | None:
        earlier = (each for each in reversed(self.history) if each.frame.index < event.index)
        return next((each for each in earlier if each.frame.direction == direction), None)

    @cached_property
    def spoiled(self) -> tuple[Frame, int] | None:
        """The first frame of ours that was withheld or altered, and its SN."""
        frames = (
            each for each in self.frames if each.direction == "sent" and each.disturbed in ("withheld", "altered")
        )
        return next(
            ((frame, headers.sn) for frame in frames if (headers := peek(frame.data.ljust(SMALLEST_FRAME)))), None
        )

    def broken(self) -> list[Finding] | None:
        """A fail if the connection ended, which nothing in the scenario gave cause for."""
        loss = next((link for link in self.links if not link.up), None)
        if loss is None:
            return None
        return self.failed(f"the safe connection was lost: {loss.detail}", [loss], service=True)

    def wait(self, until: float, reason: str = "the observation ended before this could be decided") -> Undecided:
        return Undecided(until, (*RASTA, *self._shown), self.expected, reason)

    def passed(
        self, observed: str, events: Iterable[Event] = (), until: float | None = None, **more: Any
    ) -> list[Finding]:
        return self.found(Verdict.PASS, observed, events, until, **more)

    def failed(self, observed: str, events: Iterable[Event] = (), *, service: bool = False) -> list[Finding]:
        """With `service`, it may be RaSTA as such that failed, and not just a parameter."""
        return self.found(Verdict.FAIL, observed, events, service=service)

    def unknown(self, observed: str, events: Iterable[Event] = ()) -> list[Finding]:
        return self.found(Verdict.INCONCLUSIVE, observed, events)

    def found(
        self,
        verdict: Verdict,
        observed: str,
        events: Iterable[Event] = (),
        until: float | None = None,
        *,
        service: bool = False,
        rows: Sequence[str] = (),
        **more: Any,
    ) -> list[Finding]:
        """`rows` stand in for those of parameters."""
        cited = [*RASTA, *rows, *self._shown]
        if verdict is Verdict.FAIL:
            broken = [*rows, *(row for name in self._parameters for row in self._settings.breaks(name))]
            cited = [*broken, *(RASTA if service or not broken else ())]
        more.setdefault("readings", ("RaSTA", "declared-limits") if "measurement" in more else ("RaSTA",))
        main = self.window.finding(verdict, cited, self.expected, observed, events, until, **more)
        others = [row for name in self._parameters for row in rows_of(name) if row not in self._shown]
        why = "the profile has another transport, or a national value (Eu.SCI.46)"
        return [main, *([self.window.finding(Verdict.NOT_APPLICABLE, others, self.expected, why)] if others else [])]

    @cached_property
    def _shown(self) -> tuple[str, ...]:
        return tuple(row for name in self._parameters for row in self._settings.shows[name])

    def _of(self, direction: str, types: Sequence[PduType]) -> list[Passed]:
        own = (each for each in self.history if each.frame.direction == direction and self.holds(each.frame))
        return [each for each in own if not types or each.pdu.type in types]

    def _decode(self, frame: Frame) -> SafetyPdu | None:
        """Where the key is withheld from the evidence, the bench has noted what it made of the safety code."""
        verify = frame.direction == "received" and frame.sealed is None
        try:
            pdu = self._settings.coding.decode(frame.data, verify=verify, strict=False)[1]
        except RastaError:
            return None
        return None if frame.sealed is False else pdu
