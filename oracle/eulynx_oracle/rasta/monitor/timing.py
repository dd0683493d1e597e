"""RaSTA's rules on time. They go by the sender's own timestamps where they can, which no delay on the way alters."""

from collections import Counter

from eulynx_model.troubles import Basis, Grounds
from eulynx_oracle.rasta.monitor.context import Context
from eulynx_oracle.rasta.monitor.sender import Sender
from eulynx_oracle.rasta.settings import RASTA
from eulynx_oracle.tally import Rule
from eulynx_oracle.timeline.pdus import CONN_REQ, CONN_RESP, DATA, DISC_REQ, HB, RETR_DATA, Pdu, ahead

TIMED = frozenset({HB, DATA, RETR_DATA})
ON_TIME = 0.05
"""A heartbeat period or a timeout within this share of its value shows that value."""
_OFF_PERIOD = 1.25
"""Beyond this many times Th, heartbeats that are never on time have another period."""
_SAMPLES = 4
_LONGEST_PERIOD_MS = 10_000


class Pulse:
    """The pauses between the PDUs of one end, over all its connections."""

    def __init__(self, context: Context, end: int) -> None:
        self._context = context
        self._end = end
        self._periods: Counter[int] = Counter()
        self._on_time = self._slow = self._lapses = 0
        self._stamped = self._seen = 0.0
        self._first: dict[str, tuple[Pdu, Pdu]] = {}

    @property
    def period(self) -> int | None:
        """The median pause before a heartbeat, to 10 ms."""
        remaining = self._periods.total() / 2
        for period in sorted(self._periods):
            remaining -= self._periods[period]
            if remaining < 0:
                return period
        return None

    def measure(self, partner: Sender | None, before: Pdu, pdu: Pdu) -> None:
        """Measures the pause between two PDUs with none between them."""
        settings = self._context.settings
        stamped, t_h = ahead(pdu.ts, before.ts), settings.t_h
        if (pdu.type != HB and stamped <= t_h) or before.type in (CONN_REQ, CONN_RESP, DISC_REQ):
            return
        seen, u = pdu.t - before.t, pdu.u + before.u + settings.transport_delay
        if pdu.type == HB:
            self._stamped += stamped
            self._seen += seen
            self._periods[int(seen + 5) // 10 * 10 if 0 <= seen < _LONGEST_PERIOD_MS else _LONGEST_PERIOD_MS] += 1
        least = min(stamped, seen - u)
        if abs(stamped - t_h) <= ON_TIME * t_h and abs(seen - stamped) <= u:
            if pdu.type == HB:
                self._on_time += 1
                self._first.setdefault("on time", (before, pdu))
        elif least > _OFF_PERIOD * t_h and not may_be_blocked(self._context, partner, before):
            self._slow += 1
            self._first.setdefault("slow", (before, pdu))
            if least > t_h + settings.tolerance:
                self._lapses += 1
                self._first.setdefault("lapse", (before, pdu))

    def finish(self) -> None:
        settings, tally, rule = self._context.settings, self._context.tally, Rule.HEARTBEAT
        if self._seen > settings.t_max and not 0.5 < self._stamped / self._seen < 2:
            observed = f"let its timestamps advance by {self._stamped:.0f} in {self._seen:.0f} ms; they count ms"
            tally.remark(Rule.TIMELINESS, self._end, "rate", observed)
        # Heartbeats at the standard's period show that its value applies, even with no profile.
        binding = settings.declared or self._on_time >= _SAMPLES
        expected = f"a PDU at least every {settings.t_h} ms (Th)"
        if self._slow:
            before, pdu = self._first.get("lapse") or self._first["slow"]
            observed = f"sent nothing for {pdu.t - before.t:.0f} ms"
            observed += f", and paused too long {self._slow} times in all" if self._slow > 1 else ""
            if binding and (self._lapses or (self._slow >= _SAMPLES and not self._on_time)):
                tally.broke(
                    rule,
                    self._end,
                    settings.breaks("t_h"),
                    expected,
                    observed,
                    pdu.ref,
                    before.ref,
                    grounds=_late(before, pdu, settings.t_h),
                )
            else:
                tally.remark(rule, self._end, "slow", f"{observed}; Th is {settings.t_h} ms", pdu.ref, before.ref)
        if self._on_time:
            shown = self._on_time > max(1, self._periods.total() / 2) and not self._slow
            tally.held(rule, self._end, self._first["on time"][1].ref, settings.shows["t_h"] if shown else ())
        elif self._periods.total() >= _SAMPLES and not self._slow and not self._context.on_bench:
            tally.remark(rule, self._end, "period", f"has a heartbeat period of {self.period} ms, not {settings.t_h}")


def may_be_blocked(context: Context, partner: Sender | None, last: Pdu) -> bool:
    """Says whether flow control may have kept an end from sending after its `last` PDU."""
    accepted = partner.by_sn.get(last.cs) if partner else None
    if context.hindered or partner is None or accepted is None:
        return True
    return ahead(last.sn, accepted.cs) >= (partner.window or context.settings.n_send_max) - 1


def judge_timestamps(context: Context, sender: Sender, partner: Sender | None, before: Pdu, pdu: Pdu) -> None:
    """Judges the timestamps of HB, Data or RetrData. `before` is the newest PDU of the same end that we saw before."""
    settings, rule = context.settings, Rule.TIMELINESS
    if ahead(pdu.ts, before.ts) < 0:
        observed = f"sent {pdu.label} and TS {pdu.ts} after TS {before.ts}"
        context.broke(rule, sender, RASTA, "a clock that never goes back", observed, pdu.ref, before.ref)
        sender.confirming_since = pdu
    since = sender.confirming_since
    if pdu.cs != since.cs:
        sender.confirming_since = pdu
    elif (unheard := min(ahead(pdu.ts, since.ts), pdu.least_since(since))) > settings.t_max + settings.tolerance:
        observed = f"kept the connection up for {unheard:.0f} ms in which it accepted no PDU"
        context.departed(
            rule,
            sender,
            "t_max",
            _supervision(context),
            observed,
            pdu.ref,
            since.ref,
            grounds=_late(since, pdu, settings.t_max),
        )
    if partner is None or (accepted := partner.by_sn.get(pdu.cs)) is None:
        return
    lag = ahead(accepted.ts, pdu.cts)
    if lag == 0:
        context.tally.held(rule, sender.end, pdu.ref, RASTA)
    else:
        observed = f"confirmed {accepted.label} and TS {accepted.ts} with CTS {pdu.cts}"
        if abs(lag) < settings.t_max / 2 or accepted.type not in TIMED:
            sender.faulty = True
            context.tally.remark(rule, sender.end, "cts", observed, pdu.ref, accepted.ref)
        else:
            context.broke(rule, sender, RASTA, "a CTS that echoes the peer's TS", observed, pdu.ref, accepted.ref)
    # It accepted that PDU after it had sent `before`.
    age = ahead(before.ts, accepted.cts)
    if pdu.cs != before.cs and accepted.type in TIMED and age > settings.t_max + settings.tolerance:
        observed = f"accepted {accepted.label}, whose CTS was at least {age} ms old"
        context.departed(
            rule,
            sender,
            "t_max",
            _supervision(context),
            observed,
            pdu.ref,
            accepted.ref,
            grounds=_late(accepted, pdu, settings.t_max),
        )


def _late(since: Pdu, until: Pdu, limit_ms: float) -> Grounds:
    """Returns the grounds of a fail for a late timer.

    Any pause of a device in software may upset RaSTA's timers, so the excess is not counted on.
    """
    return Grounds(basis=Basis.TIME, since=since.t / 1000, until=max(until.t, since.t + limit_ms) / 1000)


def _supervision(context: Context) -> str:
    return f"a disconnection when nothing was confirmed for {context.settings.t_max} ms (Tmax)"


def judge_timeout(context: Context, sender: Sender, partner: Sender, pdu: Pdu, partner_period: int | None) -> None:
    """Judges a DiscReq with the reason timeout: was it the peer's doing, or came it too early?

    Stacks count Tmax from the arrival of the last PDU, from its CTS, or take the round trip off twice. None of them
    gives up before the CTS is half of Tmax old.
    """
    settings, tally, rule = context.settings, context.tally, Rule.TIMELINESS
    accepted = partner.by_sn.get(pdu.cs)
    if accepted is None or accepted.type not in TIMED or context.hindered:
        return
    age, silence = ahead(pdu.ts, accepted.cts), pdu.least_since(accepted)
    period = settings.t_h if settings.declared else max(partner_period or _LONGEST_PERIOD_MS, settings.t_h)
    if accepted is partner.last and silence > period + settings.tolerance:
        # The closing end heard no more than we did, so the capture lost nothing. On the bench, we cut the power.
        if not context.on_bench and not may_be_blocked(context, sender, accepted):
            expected = "heartbeats for as long as the connection is up"
            observed = f"fell silent, and its peer gave up after {silence:.0f} ms: it stopped, or all its channels did"
            requirement_ids = settings.breaks("t_h") if abs(period - settings.t_h) <= ON_TIME * settings.t_h else RASTA
            context.broke(Rule.HEARTBEAT, partner, requirement_ids, expected, observed, accepted.ref, pdu.ref)
        if age >= (1 - ON_TIME) * settings.t_max and pdu.t - accepted.t <= (1 + ON_TIME) * settings.t_max:
            tally.held(rule, sender.end, pdu.ref, settings.shows["t_max"] if settings.declared else ())
    elif partner.faulty:
        return
    elif age < settings.t_max / 2 - settings.transport_delay:
        observed = f"closed for a timeout when the last confirmation was only {age} ms old"
        context.departed(rule, sender, "t_max", f"no timeout before Tmax ({settings.t_max} ms)", observed, pdu.ref)
    elif accepted is partner.last and age < settings.t_max - settings.transport_delay:
        observed = f"closed a live connection for a timeout when the last confirmation was {age} ms old"
        observed += f", with a Tmax of {settings.t_max} ms; some stacks take the round trip off Tmax twice"
        if settings.t_max <= 3 * settings.t_h + settings.t_seq:
            observed += ", and Eu.SCI.247 assumes a Tmax well above 3 Th + Tseq"
        tally.remark(rule, sender.end, "early", observed, pdu.ref, accepted.ref)
    else:
        observed = "closed for a timeout although its peer was sending; PDUs were lost or held up on the way"
        tally.remark(rule, sender.end, "timeout", observed, pdu.ref, partner.last.ref)
