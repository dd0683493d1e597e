"""An imperfect network as data, and what it does to each datagram. No I/O: callers pass the time.

Times count from the network's start. The `repr` of conditions is the Python that makes them again.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from math import inf
from random import Random
from typing import Literal, NamedTuple, Self

from eulynx_codecs.rasta_layout import SMALLEST_FRAME, Headers, PduType, peek

Direction = Literal["to-device", "from-device"]
DIRECTIONS: tuple[Direction, ...] = ("to-device", "from-device")

MAX_WIRED_DELAY_S = 0.05  # Eu.PoS.1063
WIRED_LOSS_BOUND = 0.01  # Eu.PoS.1067: the rate stays below it

_FIRST_TCP_TIMEOUT_S = 0.2
_TCP_RETRIES = 15
_MESSAGE_TYPE_AT = SMALLEST_FRAME + 3  # after the telegram's length and its protocol type


@dataclass(frozen=True)
class ChannelConditions:
    """What one channel does, in each direction alike. Raises ValueError."""

    delay_s: tuple[float, float] = (0.001, 0.001)
    """The least and the greatest. Each datagram draws its own, evenly."""
    loss: float = 0.0
    duplication: float = 0.0
    """The share of datagrams that arrive twice, each time with a delay of its own."""
    keeps_order: bool = False
    """A datagram waits for those before it, where jitter would let it overtake them."""

    def __post_init__(self) -> None:
        least, greatest = self.delay_s
        if not 0 <= least <= greatest < inf:
            raise ValueError(f"delay_s is the least and then the greatest delay, from 0 up, not {self.delay_s}")
        for name, rate in (("loss", self.loss), ("duplication", self.duplication)):
            if not 0 <= rate <= 1:
                raise ValueError(f"{name} is a share from 0 to 1, not {rate}")


@dataclass(frozen=True)
class Outage:
    """All that is sent during it is lost. What is already on its way arrives. Raises ValueError."""

    start_s: float
    length_s: float
    channels: tuple[int, ...] = (0, 1)
    directions: tuple[Direction, ...] = DIRECTIONS
    every_s: float | None = None
    """From one start to the next, if it recurs."""

    def __post_init__(self) -> None:
        if not (self.start_s >= 0 and self.length_s > 0):
            raise ValueError(f"an outage starts at 0 or later and has a length, unlike {self}")
        if self.every_s is not None and not self.every_s > self.length_s:
            raise ValueError(f"an outage of {self.length_s} s cannot recur every {self.every_s} s")
        if not self.channels or not set(self.channels) <= {0, 1}:
            raise ValueError(f"channels are 0, 1 or both, not {self.channels}")
        if not self.directions or not set(self.directions) <= set(DIRECTIONS):
            raise ValueError(f"directions are one or both of {DIRECTIONS}, not {self.directions}")

    def hits(self, datagram: "Datagram") -> bool:
        since_s = datagram.time_s - self.start_s
        if since_s < 0 or datagram.channel not in self.channels or datagram.direction not in self.directions:
            return False
        return (since_s % self.every_s if self.every_s else since_s) < self.length_s


@dataclass(frozen=True)
class NetworkConditions:
    """What a network does to datagrams. Raises ValueError."""

    channels: tuple[ChannelConditions, ...] = (ChannelConditions(),)
    """One for each channel, or one for both."""
    outages: tuple[Outage, ...] = ()
    seed: int = 0

    def __post_init__(self) -> None:
        if len(self.channels) not in (1, 2):
            raise ValueError(f"give conditions for one channel or two, not {len(self.channels)}")

    def channel(self, index: int) -> ChannelConditions:
        return self.channels[min(index, len(self.channels) - 1)]

    def with_seed(self, seed: int) -> Self:
        return replace(self, seed=seed)

    @property
    def within_limits(self) -> bool:
        """Tells whether Eu.Doc.100 allows this of a wired network."""
        return not self.outages and all(
            channel.delay_s[1] <= MAX_WIRED_DELAY_S and channel.loss < WIRED_LOSS_BOUND for channel in self.channels
        )


WIRED_LIMITS = NetworkConditions((ChannelConditions(delay_s=(0.005, 0.045), loss=0.009),))
"""Just inside Eu.PoS.1063 and Eu.PoS.1067, on each channel. Its jitter reorders datagrams."""


class Datagram(NamedTuple):
    """One frame as it enters one channel."""

    time_s: float
    channel: int
    direction: Direction
    data: bytes

    @property
    def headers(self) -> Headers | None:
        return peek(self.data)

    @property
    def pdu_type(self) -> int | None:
        headers = self.headers
        return headers.type if headers else None

    @property
    def message_type(self) -> int | None:
        """Returns the message type of the first SCI telegram in a Data or RetrData PDU."""
        if self.pdu_type not in (PduType.DATA, PduType.RETR_DATA):
            return None
        return int.from_bytes(self.data[_MESSAGE_TYPE_AT : _MESSAGE_TYPE_AT + 2], "little")


Decider = Callable[[Datagram, Sequence[float]], Sequence[float]]
"""Is given each datagram with the delays that the conditions drew for it, and returns those that are to hold."""


class LoseFirst:
    """A `Decider` that loses the first PDU of a type, on every channel."""

    def __init__(self, pdu_type: int, direction: Direction | None = None) -> None:
        self._pdu_type, self._direction = pdu_type, direction
        self.hit: Datagram | None = None

    def __call__(self, datagram: Datagram, delays_s: Sequence[float]) -> Sequence[float]:
        if self.hit is None and datagram.pdu_type == self._pdu_type and self._direction in (None, datagram.direction):
            self.hit = datagram
        if self.hit is None or datagram.data != self.hit.data:
            return delays_s
        return () if datagram.time_s - self.hit.time_s < _FIRST_TCP_TIMEOUT_S / 2 else delays_s  # TCP's next try passes


class OutageFrom:
    """A `Decider` for one outage, which begins with the first datagram that `begins` picks, and takes that too."""

    def __init__(
        self,
        begins: Callable[[Datagram], bool],
        length_s: float,
        channels: tuple[int, ...] = (0, 1),
        directions: tuple[Direction, ...] = DIRECTIONS,
    ) -> None:
        self._begins = begins
        self._outage = Outage(0.0, length_s, channels, directions)
        self.hit: Datagram | None = None

    def __call__(self, datagram: Datagram, delays_s: Sequence[float]) -> Sequence[float]:
        if self.hit is None and self._begins(datagram):
            self.hit, self._outage = datagram, replace(self._outage, start_s=datagram.time_s)
        return () if self.hit and self._outage.hits(datagram) else delays_s


@dataclass
class _Path:
    """One channel in one direction. It draws for itself, so that traffic elsewhere does not change its luck."""

    random: Random
    last_arrival_s: float = 0.0
    last_retry_s: float = 0.0


class Impairment:
    """Decides the fate of each datagram. The same conditions and the same traffic give the same fates."""

    def __init__(self, conditions: NetworkConditions, decide: Decider | None = None) -> None:
        self.conditions = conditions
        self._decide = decide
        self._paths = {
            (channel, direction): _Path(Random(f"{conditions.seed} {channel} {direction}"))
            for channel in (0, 1)
            for direction in DIRECTIONS
        }

    def fate(self, datagram: Datagram) -> Sequence[float]:
        """Returns the delay of each copy that arrives. None arrives of a datagram that is lost."""
        path = self._paths[datagram.channel, datagram.direction]
        delays_s = self._draw(datagram, path)
        if self.conditions.channel(datagram.channel).keeps_order:
            delays_s = [_in_order(path, datagram.time_s, delay_s) for delay_s in delays_s]
        return self._decide(datagram, delays_s) if self._decide else delays_s

    def fate_in_stream(self, segment: Datagram) -> Sequence[float]:
        """Returns the delay of a TCP segment: a lost one is sent again, and holds up all that follow it.

        The decider is asked about each try, with the time at which that will be made. A segment that no try gets
        through blocks its stream for good; only then is there no delay to return.
        """
        path = self._paths[segment.channel, segment.direction]
        if path.last_arrival_s == inf:
            return ()
        attempt, timeout_s = segment, _FIRST_TCP_TIMEOUT_S
        for _ in range(1 + _TCP_RETRIES):
            delays_s = self._draw(attempt, path)
            if delays_s := self._decide(attempt, delays_s) if self._decide else delays_s:
                path.last_retry_s = max(path.last_retry_s, attempt.time_s)
                return (_in_order(path, segment.time_s, attempt.time_s - segment.time_s + delays_s[0]),)
            if attempt.time_s < path.last_retry_s:  # a connection has one timer, which an earlier segment has set
                attempt = attempt._replace(time_s=path.last_retry_s)
            else:
                attempt, timeout_s = attempt._replace(time_s=attempt.time_s + timeout_s), 2 * timeout_s
        path.last_arrival_s = inf
        return ()

    def _draw(self, datagram: Datagram, path: _Path) -> Sequence[float]:
        channel, random = self.conditions.channel(datagram.channel), path.random
        if random.random() < channel.loss or any(outage.hits(datagram) for outage in self.conditions.outages):
            return ()
        copies = 2 if random.random() < channel.duplication else 1
        return [random.uniform(*channel.delay_s) for _ in range(copies)]


def _in_order(path: _Path, sent_s: float, delay_s: float) -> float:
    # A nanosecond apart, so that no rounding of the sum of time and delay can swap two arrivals.
    path.last_arrival_s = max(sent_s + delay_s, path.last_arrival_s + 1e-9)
    return path.last_arrival_s - sent_s


def draw_conditions(random: Random, *, within_limits: bool, channels: int = 2) -> NetworkConditions:
    """Draws a network that Eu.Doc.100 allows of a wired one, or one that breaks those limits in one way or two.

    Give `channels=1` for a profile with a single channel, which is then never dead or lagging.
    """
    if channels not in (1, 2):
        raise ValueError(f"a profile has one channel or two, not {channels}")
    drawn = [_draw_wired_channel(random) for _ in range(channels)]
    if random.random() < 0.25:
        drawn = drawn[:1] * channels
    outages: tuple[Outage, ...] = ()
    if not within_limits:
        troubles = ["loss", "outages", "dead", "lag"] if channels == 2 else ["loss", "outages"]
        chosen, worse = random.sample(troubles, random.choice((1, 1, 2))), random.randrange(channels)
        if "loss" in chosen:
            for index in random.choice(((worse,), range(channels))):
                drawn[index] = replace(drawn[index], loss=round(random.uniform(WIRED_LOSS_BOUND, 0.05), 4))
        if "lag" in chosen:
            greatest_s = round(random.uniform(0.055, 0.09), 4)
            drawn[worse] = replace(drawn[worse], delay_s=(round(greatest_s - random.uniform(0, 0.02), 4), greatest_s))
        if "dead" in chosen:
            drawn[worse] = replace(drawn[worse], loss=1.0)
        if "outages" in chosen:
            outages = (_draw_outage(random, channels),)
    return NetworkConditions(tuple(drawn), outages, random.getrandbits(32))


def _draw_wired_channel(random: Random) -> ChannelConditions:
    """Draws a channel within the wired limits. The ends of each range are drawn more often than its middle."""
    greatest_s = random.choice((0.001, MAX_WIRED_DELAY_S, *(random.uniform(0.001, MAX_WIRED_DELAY_S),) * 2))
    least_s = greatest_s * random.choice((1.0, 0.1, random.uniform(0.1, 1)))
    return ChannelConditions(
        delay_s=(round(least_s, 4), round(greatest_s, 4)),
        loss=random.choice((0.0, 0.0099, round(random.uniform(0.001, 0.0099), 4))),
        duplication=random.choice((0.0, round(random.uniform(0.001, 0.05), 4))),
        keeps_order=random.random() < 0.5,
    )


def _draw_outage(random: Random, channels: int) -> Outage:
    every_s = round(random.uniform(20, 60), 3)
    return Outage(
        start_s=round(random.uniform(0, every_s), 3),
        length_s=round(random.uniform(0.2, 4), 3),
        channels=random.choice(((0,), (1,), (0, 1), (0, 1))) if channels == 2 else (0,),
        directions=random.choice((DIRECTIONS[:1], DIRECTIONS[1:], DIRECTIONS, DIRECTIONS)),
        every_s=every_s,
    )
