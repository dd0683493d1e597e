"""Suite `aspects`: every aspect of the profile's table, lit and dark, and every way in which it degrades."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from eulynx_generation import aspect_walks
from eulynx_generation.gherkin import Draft, feature_text, id_part
from eulynx_model.profile import Profile
from eulynx_model.profile.signal import Aspect, Signal
from eulynx_oracle.conditions import CHAINED
from eulynx_oracle.light_signal import requirement_ids as ids
from eulynx_oracle.light_signal.aspects import NO_INFORMATION, degraded

SUITE = "aspects"
CONFIGURATIONS = (
    "day-changeable-stepwise-dark",
    "day-changeable-stepwise-nodark-chain",
    "day-changeable-stepwise-nodark-lamps",
    "day-changeable-stepwise-nodark-filaments",
    "day-changeable-stepwise-dark-bare-red-keyed",
)
ONCE = False

_TABLE = "Eu.LS.6091"
_BYTE_49 = ("Eu.SCI-LS.PDI.298",)
_DARK = "Eu.SCI-LS.PDI.326"
_TAGS = (_TABLE, ids.CONTROL_ASPECT, ids.OBSERVE_ASPECT, ids.REPORT, "optics")
_OPERATIONAL = "Given the signal is operational"
_COMMANDS_IN_A_WALK = 60
_COMMANDS_IN_A_CHAIN = 20
_FAILURES_IN_A_ROW = 6
"""Each later link of a longer chain has a scenario of its own."""
_SCENARIOS_IN_A_FILE = 500
"""A lane parses only the files that it needs."""
_SILENCE = "Then it sends nothing else"


def features(profile: Profile) -> dict[str, str]:
    signal = profile.signal
    if not signal.optics:
        return {}
    aspects = [aspect for aspect in signal.aspects if aspect != signal.most_restrictive]
    large = len(signal.aspects) > aspect_walks.MOST_FOR_ALL_PAIRS and not profile.options.all_aspect_pairs
    drafts = [draft for aspect in aspects for draft in (*_shown(signal, aspect), *_degrading(signal, aspect, large))]
    drafts += [*_walks(signal, large), *_supervised(signal)] if aspects else []
    drafts += _chains(signal, aspects) if large else []
    drafts += [*_updated_information(signal, aspects), *_filaments(signal)]
    purpose = "The standard's model has three aspects. A real signal has its own, and its own rules of degradation."
    return {
        f"aspect_table{f'_{number}' * (number > 1)}.feature": feature_text(
            "The aspect table", purpose, drafts[start : start + _SCENARIOS_IN_A_FILE]
        )
        for number, start in enumerate(range(0, len(drafts), _SCENARIOS_IN_A_FILE), 1)
    }


def _walks(signal: Signal, large: bool) -> Iterator[Draft]:
    """Goes from aspect to aspect in each luminosity. The titles say what the walk covers."""
    if not large:
        walk, covers = aspect_walks.all_pairs(signal), f"Every ordered pair of the {len(signal.aspects)} aspects"
    else:
        walk = aspect_walks.covering(signal)
        covers = f"Each of the {len(signal.aspects)} aspects, each pair of basic aspects, each lamp beside each other"
    parts = list(aspect_walks.in_parts(walk, _COMMANDS_IN_A_WALK))
    for luminosity, given in _luminosities(signal):
        for number, part in enumerate(parts, 1):
            steps = [
                *given,
                "When the interlocking commands in turn " + ", ".join(f'"{aspect.name}"' for aspect in part),
                f"Then the signal shows and reports each in time [{_TABLE}]",
            ]
            title = f"{covers}, by {luminosity}: part {number} of {len(parts)}"
            yield Draft(f"LS AT walk/{luminosity}/{number}", title, (*_TAGS, ids.RECEIVE), steps)


def _supervised(signal: Signal) -> Iterator[Draft]:
    """Breaks each lamp while it is lit, and while it flashes.

    `_degrading` has done that in the default luminosity, for all but stop's.
    """
    stop = signal.most_restrictive
    for (luminosity, given), aspects in zip(_luminosities(signal), ([stop], [stop, *signal.aspects]), strict=False):
        users: dict[tuple[str, bool], Aspect] = {}
        for aspect in aspects:
            for lamp in sorted(aspect.needs):
                users.setdefault((lamp, lamp in aspect.flashing), aspect)
        for (lamp, flashes), aspect in users.items():
            steps = [*given, *([] if aspect == stop else [f'Given it has been set to "{aspect.name}"'])]
            steps += [f'When the lamp "{lamp}" fails', *_then(degraded(signal, aspect, {lamp}))]
            title = f'The lamp "{lamp}" is supervised by {luminosity}' + " while it flashes" * flashes
            part = id_part(lamp) + "/flashing" * (flashes and (lamp, False) in users)
            yield Draft(f"LS AT supervise/{luminosity}/{part}", title, _TAGS, steps)


def _updated_information(signal: Signal, aspects: Sequence[Aspect]) -> Iterator[Draft]:
    """Gives each degradation information once, and takes it back, by a command that changes nothing else."""
    cases = {value: (aspect, lamp) for aspect in aspects for lamp, value in _failures(signal, aspect)}
    for information, (aspect, lamp) in sorted(cases.items()):
        name, _, carrying, cited = _wording(aspect, lamp, information)
        orders = {"given": ("", carrying, information), "withdrawn": (carrying, "", NO_INFORMATION)}
        for order, (first, second, value) in orders.items() if carrying else ():
            steps = [_OPERATIONAL, *(f"Given the interlocking has commanded {name}{part}" for part in (first, second))]
            steps += [f"When the {_part(aspect, lamp)} fails", *_then(degraded(signal, aspect, {lamp}, value), *cited)]
            title = f"Degradation information {information} is {order} while {name} is shown"
            yield Draft(f"LS AT information/{information}/{order}", title, (*_TAGS, *cited), steps)


def _filaments(signal: Signal) -> Iterator[Draft]:
    """Breaks a lamp's filaments one at a time: from the main one while it is lit, and from the last beforehand."""
    stop = signal.most_restrictive
    for lamp, count in sorted(signal.filaments.items()):
        aspect = next(aspect for aspect in (stop, *signal.aspects) if lamp in aspect.needs)
        name, breaking = (
            f'"{aspect.name}"',
            [f'filament {number} of the lamp "{lamp}"' for number in range(1, count + 1)],
        )
        stays = [f"Then the signal comes to rest at {name} [{_TABLE}]", "Then it sends nothing"]
        for order, title in (("main", "from the main one on"), ("auxiliary", "the main one last")):
            *first, last = breaking if order == "main" else breaking[::-1]
            steps = [f"{_OPERATIONAL} and shows {name}"]
            steps += [step for filament in first for step in (f"When {filament} fails", *stays)]
            steps += [f"When {last} fails", *_then(degraded(signal, aspect, {lamp}))]
            yield Draft(
                f"LS AT filament/{id_part(lamp)}/{order}", f'"{lamp}" loses its filaments, {title}', _TAGS, steps
            )
        if aspect != stop:
            steps = [_OPERATIONAL, f"Given {breaking[0]} has failed", f"When the interlocking commands {name}"]
            title = f'{name} is commanded with the main filament of "{lamp}" failed'
            yield Draft(f"LS AT filament/{id_part(lamp)}/command", title, _TAGS, [*steps, *_then(aspect)])


def _luminosities(signal: Signal) -> Iterator[tuple[str, list[str]]]:
    """Yields each luminosity that the signal can have, with the steps that lead to it."""
    yield signal.default_luminosity, [_OPERATIONAL]
    if signal.luminosity_changeable:
        yield signal.other_luminosity, [_OPERATIONAL, "Given it has been switched to the other luminosity"]


def _shown(signal: Signal, aspect: Aspect) -> Iterator[Draft]:
    name = f'"{aspect.name}"'
    steps = [_OPERATIONAL, f"When the interlocking commands {name}", *_then(aspect)]
    yield Draft(f"LS AT show/{id_part(aspect.name)}", f"{name} is shown and reported", (*_TAGS, ids.RECEIVE), steps)
    if signal.switchable_dark:
        steps = [
            f"{_OPERATIONAL} and shows {name}",
            f"When the interlocking commands {name}, dark",
            f"Then the signal shows {name}, dark [{_TABLE}, {_DARK}]",
            "Then it reports that aspect, dark",
            f"When the interlocking commands {name}",
            *_then(aspect),
        ]
        yield Draft(
            f"LS AT dark/{id_part(aspect.name)}", f"{name} goes dark and is lit again", (*_TAGS, _DARK, "dark"), steps
        )


def _failures(signal: Signal, aspect: Aspect) -> Iterator[tuple[str, int]]:
    """Yields each lamp and output of an aspect, with each degradation information that changes what its loss does."""
    values = sorted({rule.information for rule in aspect.degradation_rules if rule.information})
    for lamp in sorted(aspect.depends_on):
        plain = degraded(signal, aspect, {lamp})
        yield lamp, NO_INFORMATION
        yield from ((lamp, value) for value in values if degraded(signal, aspect, {lamp}, value) != plain)


def _degrading(signal: Signal, aspect: Aspect, chained: bool) -> Iterator[Draft]:
    for lamp, information in _failures(signal, aspect):
        yield _failing_while_shown(signal, aspect, lamp, information)
        if lamp not in signal.most_restrictive.needs:
            yield _failed_before_commanded(signal, aspect, lamp, information, chained)


def _chains(signal: Signal, aspects: Sequence[Aspect]) -> Iterator[Draft]:
    """Breaks each lamp once, and commands every aspect that needs it. That saves a failure and a repair for each."""
    stop, cases = signal.most_restrictive, defaultdict(list)
    for aspect in aspects:
        for lamp, information in _failures(signal, aspect):
            if lamp not in stop.needs:
                cases[lamp].append((aspect, information))
    for lamp, own in sorted(cases.items()):
        whole = [aspect for aspect in (stop, *aspects) if lamp not in aspect.depends_on]
        for number, start in enumerate(range(0, len(own), _COMMANDS_IN_A_CHAIN), 1):
            part, tags = _part(own[0][0], lamp), [*_TAGS, ids.RECEIVE]
            steps = [_OPERATIONAL, f"Given the {part} has failed"]
            shown: Aspect | None = stop
            for aspect, information in own[start : start + _COMMANDS_IN_A_CHAIN]:
                wanted = degraded(signal, aspect, {lamp}, information)
                if shown == wanted and (between := next((other for other in whole if other != wanted), None)):
                    steps += [f'When the interlocking commands "{between.name}"', *_then(shown := between)]
                steps += _commanding(aspect, lamp, information, shown, shown := wanted)
                tags += _wording(aspect, lamp, information)[3]
            title = f"Each aspect that needs the {part} is commanded with it failed: part {number}"
            yield Draft(f"LS AT chain/{id_part(lamp)}/{number}", title, tuple(dict.fromkeys(tags)), steps)


def _failing_while_shown(signal: Signal, aspect: Aspect, lamp: str, information: int) -> Draft:
    """Drafts a scenario in which lamps fail one after the other, while the table leaves the next aspect clear."""
    name, suffix, carrying, cited = _wording(aspect, lamp, information)
    steps = [f"{_OPERATIONAL} and shows {name}"]
    if carrying:
        steps = [_OPERATIONAL, f"When the interlocking commands {name}{carrying}", *_then(aspect)]
    broken, shown = {lamp}, degraded(signal, aspect, {lamp}, information)
    steps += [f"When the {_part(aspect, lamp)} fails", *_then(shown, *cited)]
    while shown and len(broken) < _FAILURES_IN_A_ROW:
        if not (further := sorted(shown.needs - signal.most_restrictive.needs)):
            break
        broken.add(further[0])
        shown = degraded(signal, shown, broken, information)
        if shown != degraded(signal, aspect, broken, information):  # a device may count from either aspect
            break
        steps += [f'When the lamp "{further[0]}" fails', *_then(shown)]
    return Draft(f"LS AT fail/{suffix}", f"{name}{carrying} loses its {_part(aspect, lamp)}", (*_TAGS, *cited), steps)


def _failed_before_commanded(signal: Signal, aspect: Aspect, lamp: str, information: int, chained: bool) -> Draft:
    name, suffix, carrying, cited = _wording(aspect, lamp, information)
    shown = degraded(signal, aspect, {lamp}, information)
    steps = [_OPERATIONAL, f"Given the {_part(aspect, lamp)} has failed"]
    steps += _commanding(aspect, lamp, information, signal.most_restrictive, shown)
    title = f"{name} is commanded{carrying} with its {_part(aspect, lamp)} failed"
    return Draft(f"LS AT command/{suffix}", title, (*_TAGS, ids.RECEIVE, *cited, *[CHAINED] * chained), steps)


def _commanding(aspect: Aspect, lamp: str, information: int, before: Aspect | None, after: Aspect | None) -> list[str]:
    """Commands an aspect that lacks a lamp. Only the most restrictive aspect is ever both `before` and `after`."""
    name, _, carrying, cited = _wording(aspect, lamp, information)
    stays = [f"Then the signal keeps showing the most restrictive aspect [{', '.join((_TABLE, *cited))}]", _SILENCE]
    return [f"When the interlocking commands {name}{carrying}", *(stays if after == before else _then(after, *cited))]


def _part(aspect: Aspect, name: str) -> str:
    return f'{"lamp" if name in aspect.needs else "output"} "{name}"'


def _wording(aspect: Aspect, lamp: str, information: int) -> tuple[str, str, str, tuple[str, ...]]:
    name, suffix = f'"{aspect.name}"', f"{id_part(aspect.name)}/{id_part(lamp)}"
    if information == NO_INFORMATION:
        return name, suffix, "", ()
    return name, f"{suffix}/{information}", f" with degradation information {information}", _BYTE_49


def _then(aspect: Aspect | None, *cited: str) -> list[str]:
    words = f'"{aspect.name}"' if aspect else "no aspect"
    return [f"Then the signal shows {words} [{', '.join((_TABLE, *cited))}]", f"Then it reports {words}"]
