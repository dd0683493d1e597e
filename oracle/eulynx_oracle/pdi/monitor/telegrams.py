"""Judges the SCI telegrams of one safe connection: format, direction and identifiers, then order and meaning."""

from functools import lru_cache
from typing import NamedTuple

from eulynx_codecs import sci
from eulynx_codecs.sci.codec import unpad
from eulynx_codecs.sci.layouts import DEFINED_TELEGRAMS_ONLY, IDENTIFIER_LENGTH
from eulynx_codecs.sci.problems import problems
from eulynx_codecs.sci.protocols import NAMES, OF_ADJACENT_SYSTEMS
from eulynx_oracle.element import FieldElement, TelegramMeanings, element_speaking
from eulynx_oracle.pdi.monitor.order import PdiMonitor
from eulynx_oracle.pdi.monitor.primary import PrimaryMonitor
from eulynx_oracle.pdi.monitor.settings import TelegramSettings
from eulynx_oracle.pdi.monitor.versions import MEANING_REQUIREMENTS, VersionMonitor
from eulynx_oracle.tally import RequirementIds, Rule, Tally
from eulynx_oracle.timeline.pdi_phases import PdiPhase

MAX_SIGNALS = 256
"""Followed on one connection whose signals no profile names."""
_OPERATIONAL_ID, _TECHNICAL_ID = "Eu.SCI-XX.PDI.61", "Eu.SCI-XX.PDI.62"


class _Decoded(NamedTuple):
    telegram: sci.SciTelegram
    shows: RequirementIds
    signal_id: str
    interlocking_id: str
    signal_requirements: RequirementIds
    """The requirements on the signal's identifier in this telegram."""
    interlocking_requirements: RequirementIds


class _Signal(NamedTuple):
    pdi: PdiMonitor
    primary: PrimaryMonitor
    meanings: tuple[TelegramMeanings, ...]


@lru_cache(maxsize=4096)
def _read(data: bytes, protocol: sci.Protocol, by_meaning: frozenset[str]) -> _Decoded | tuple[sci.TelegramError, ...]:
    if errors := tuple(problems(data, protocol)):
        return errors
    telegram = sci.decode(data, protocol)
    layout = sci.layout_of(telegram)
    shows = tuple(
        sorted(
            filter(
                None,
                {layout.partners_requirement, *sci.requirements_shown(telegram)} - MEANING_REQUIREMENTS - by_meaning,
            )
        )
    )
    if telegram.FROM_INTERLOCKING:
        return _Decoded(
            telegram,
            shows,
            telegram.receiver,
            telegram.sender,
            (layout.receiver_requirement,),
            (layout.sender_requirement,),
        )
    own_requirements = (layout.sender_requirement, _TECHNICAL_ID if telegram.GENERIC else _OPERATIONAL_ID)
    return _Decoded(
        telegram, shows, telegram.sender, telegram.receiver, own_requirements, (layout.receiver_requirement,)
    )


class TelegramMonitor:
    """Judges the telegrams of both ends. `device` is the signal's end; if None, the first valid telegram tells."""

    def __init__(self, settings: TelegramSettings, tally: Tally, device: int | None, *, on_bench: bool) -> None:
        self._on_bench = on_bench
        self._settings = settings
        self._tally = tally
        self.device = device
        self.interlocking_id = settings.interlocking_id
        self._has_used_its_name = False
        self.protocols: set[str] = set()
        """Those of which it has seen a valid telegram."""
        self._known = {known.subsystem.technical_id: known for known in settings.known}
        self._technical = {name: name for name in self._known}
        self._operational = {own: name for name, known in self._known.items() for own in known.operational_ids}
        self._is_mixed = len({known.element.protocol for known in settings.known}) > 1
        self._signals: dict[str, _Signal] = {}
        self._unlisted_signals: set[str] = set()
        """Signals that the interlocking addresses, and that the profile does not name."""
        self._is_of_our_kind = bool(settings.known)
        self._seen_all = False
        """Since the safe connection came up, no telegram has escaped us."""
        self._lost = False

    def safe_connection_up(self) -> None:
        self._signals.clear()
        self._seen_all, self._lost = True, False

    def lose_track(self, foreign: str = "") -> None:
        """Stops judging the order: of all elements, or only of those of one `foreign` protocol."""
        if not foreign:
            self._seen_all, self._lost = False, True
        for signal in (signal for name, signal in self._signals.items() if name.startswith(foreign)):
            signal.pdi.lose_track()
            signal.primary.lose_track()
            for meanings in signal.meanings:
                meanings.lose_track()

    def telegram(self, ref: int, t: float, end: int, data: bytes) -> None:
        element = self._element_in(data)
        protocol = element.protocol
        foreign = protocol.own is None or (protocol != self._settings.element.protocol and not self._named_in(data))
        decoded = _read(data, protocol, element.meaning_requirements)
        if not isinstance(decoded, _Decoded):
            self._invalid(ref, end, data, decoded, foreign)
            return
        telegram = decoded.telegram
        self.protocols.add(protocol.name)
        if foreign and not telegram.GENERIC:
            observed = f"sent telegrams of {protocol.name} that are not generic, which were not judged"
            self._tally.remark(Rule.TELEGRAMS, end, protocol.name, observed, ref)
            return
        if protocol.type in OF_ADJACENT_SYSTEMS:
            self._tally.held(Rule.TELEGRAMS, end, ref, tuple(sorted(sci.layout_of(telegram).format_requirements)))
            return
        self._is_of_our_kind |= not foreign
        if self.device is None:
            self.device = 1 - end if telegram.FROM_INTERLOCKING else end
        if end == (self.device if telegram.FROM_INTERLOCKING else 1 - self.device):
            cited = (sci.layout_of(telegram).partners_requirement or DEFINED_TELEGRAMS_ONLY,)
            sender = "interlocking" if telegram.FROM_INTERLOCKING else "field element"
            expected = f"{telegram.NAME} only from the {sender}"
            self._tally.broke(Rule.TELEGRAMS, end, cited, expected, "sent it", ref)
            self.lose_track()
            return
        self._tally.held(Rule.TELEGRAMS, end, ref, decoded.shows)
        identify = self._configured if self._known else self._inferred
        name = f"{protocol.name} {decoded.signal_id}" if foreign else identify(ref, end, decoded)
        if name is None:
            return
        signal = self._signals.get(name) or self._follow(name, self.device, element)
        if telegram.FROM_INTERLOCKING:
            signal.pdi.command(ref, t, telegram)
            signal.primary.command(ref, t, telegram)
            for meanings in signal.meanings:
                meanings.command(telegram)
        else:
            signal.pdi.message(ref, t, telegram)
            signal.primary.message(t, telegram)
            for meanings in signal.meanings:
                meanings.message(ref, telegram)

    def _element_in(self, data: bytes) -> FieldElement:
        """Returns the element that a telegram names. In a capture, one that the profile lacks goes by its first byte.

        A controller may serve points or other elements on the same safe connection.
        """
        main = self._settings.element
        if not data or (data[0] == main.protocol.type and not self._is_mixed):
            return main
        if name := self._named_in(data):
            return self._known[name].element if self._known else main
        is_other = data[0] in NAMES and data[0] != main.protocol.type
        return element_speaking(sci.declared_protocol(data)) if is_other else main

    def _named_in(self, data: bytes) -> str | None:
        """Returns the technical identifier of the known element that a telegram names."""
        names = (unpad(data[start : start + IDENTIFIER_LENGTH]) for start in (3, 3 + IDENTIFIER_LENGTH))
        return next(filter(None, (self._technical.get(name) or self._operational.get(name) for name in names)), None)

    def _follow(self, name: str, device: int, element: FieldElement) -> _Signal:
        settings, known = self._settings, self._known.get(name)
        pdi = PdiMonitor(self._tally, device, settings.grace_s, element)
        version, checksum = (known.pdi_version, known.subsystem.checksum) if known else (None, None)
        primary = PrimaryMonitor(self._tally, 1 - device, settings, element.commanding, checksum)
        if not self._seen_all:
            pdi.lose_track()
            primary.lose_track()
        versions = VersionMonitor(self._tally, device, version, checksum, element)
        signal = _Signal(pdi, primary, (versions, element.meanings(self._tally, device)))
        if self._lost:
            versions.lose_track()
        if len(self._signals) < MAX_SIGNALS:
            self._signals[name] = signal
        else:
            self._seen_all = False
        return signal

    def _invalid(self, ref: int, end: int, data: bytes, errors: tuple[sci.TelegramError, ...], foreign: bool) -> None:
        if data and data[0] not in NAMES and not self._is_of_our_kind:
            kind = "another protocol than SCI"
            self._tally.remark(Rule.TELEGRAMS, end, kind, f"sent messages of {kind}, which were not judged", ref)
            return
        for error in errors:
            rule = Rule.IDENTIFIERS if error.field in ("sender", "receiver") else Rule.TELEGRAMS
            cited = tuple(filter(None, (error.requirement or DEFINED_TELEGRAMS_ONLY, error.further)))
            self._tally.broke(rule, end, cited, rule.expected, f"sent an invalid telegram: {error}", ref)
        self.lose_track(sci.declared_protocol(data).name if foreign else "")

    def _configured(self, ref: int, end: int, decoded: _Decoded) -> str | None:
        """Returns the technical identifier of the signal concerned, if the identifiers are right."""
        telegram = decoded.telegram
        known = self._technical if telegram.GENERIC else self._operational
        name, signal_requirements = known.get(decoded.signal_id), decoded.signal_requirements
        if not self._on_bench and self._is_beyond_the_profile(ref, end, decoded):
            return None
        names_interlocking = decoded.interlocking_id in (self.interlocking_id, self._settings.interlocking_id)
        if name is not None and names_interlocking:
            self._tally.held(Rule.IDENTIFIERS, end, ref, signal_requirements + decoded.interlocking_requirements)
            return name
        if name is None:
            kind = "technical" if telegram.GENERIC else "operational"
            expected = f"the element's {kind} identifier, {' or '.join(map(repr, list(known)[:3]))}, in {telegram.NAME}"
            self._tally.broke(Rule.IDENTIFIERS, end, signal_requirements, expected, f"wrote {decoded.signal_id!r}", ref)
        if not names_interlocking:
            self._wrong_interlocking(ref, end, decoded)
        self.lose_track()
        return None

    def _is_beyond_the_profile(self, ref: int, end: int, decoded: _Decoded) -> bool:
        """Says whether a telegram concerns a signal that the profile leaves out.

        In a capture, names that the interlocking itself uses are right: the profile may leave signals out.
        An interlocking that has once used the profile's name for itself is held to that.
        """
        name, commanded = decoded.signal_id, decoded.telegram.FROM_INTERLOCKING
        self._has_used_its_name |= commanded and decoded.interlocking_id == self._settings.interlocking_id
        if self._has_used_its_name:
            self.interlocking_id = self._settings.interlocking_id
        elif commanded and decoded.interlocking_id != self.interlocking_id:
            observed = (
                f"calls itself {decoded.interlocking_id!r}, where the profile has {self._settings.interlocking_id!r}"
            )
            self._tally.remark(Rule.IDENTIFIERS, end, "interlocking", observed, ref)
            self.interlocking_id = decoded.interlocking_id
        if name in self._technical or name in self._operational:
            return False
        if commanded and len(self._unlisted_signals) < MAX_SIGNALS:
            self._unlisted_signals.add(name)
        if not self._unlisted_signals and self._seen_all:
            return False
        observed = (
            f"named the element {name!r}, which is not in the profile; only the format of its telegrams was judged"
        )
        self._tally.remark(Rule.IDENTIFIERS, end, "stranger", observed, ref)
        self._forget_initialisations()
        return True

    def _forget_initialisations(self) -> None:
        """Stops judging the initialisations under way.

        A telegram of a signal that we cannot name may have been a part of any initialisation under way.
        """
        for signal in self._signals.values():
            if signal.pdi.phase is PdiPhase.SENDING_STATUS:
                signal.pdi.lose_track()

    def _inferred(self, ref: int, end: int, decoded: _Decoded) -> str | None:
        """Works out which signal a telegram concerns.

        With no profile, the signal must at least address the interlocking by the name that this gives itself.
        """
        telegram, name = decoded.telegram, decoded.signal_id
        if telegram.FROM_INTERLOCKING:
            self.interlocking_id = decoded.interlocking_id
        elif decoded.interlocking_id == self.interlocking_id:
            self._tally.held(Rule.IDENTIFIERS, end, ref, decoded.interlocking_requirements)
        elif self.interlocking_id is not None:
            self._wrong_interlocking(ref, end, decoded)
        if telegram.GENERIC:
            if len(self._technical) < MAX_SIGNALS:
                self._technical[name] = name
            return name
        if name not in self._operational and len(self._operational) < MAX_SIGNALS:
            if name in self._technical:
                self._operational[name] = name
            elif self._seen_all and len(self._technical) == 1 and not self._operational:
                self._operational[name] = next(iter(self._technical))
        if name not in self._operational:
            self._forget_initialisations()
        return self._operational.get(name)

    def _wrong_interlocking(self, ref: int, end: int, decoded: _Decoded) -> None:
        observed = f"wrote {decoded.interlocking_id!r}, not {self.interlocking_id!r}"
        expected = f"the interlocking's technical identifier in {decoded.telegram.NAME}"
        self._tally.broke(Rule.IDENTIFIERS, end, decoded.interlocking_requirements, expected, observed, ref)
