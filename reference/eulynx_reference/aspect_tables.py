"""The aspect tables of the reference profiles."""

from collections.abc import Mapping
from typing import NamedTuple

from eulynx_model.profile.signal import Aspect, DegradationRule, Roles


class AspectTable(NamedTuple):
    roles: Roles
    aspects: tuple[Aspect, ...]
    fallback_lamps: tuple[str, ...]
    """Not a role's own lamp, so that fallback can be seen while those are broken."""
    filaments: Mapping[str, int] = {}


def _vector(basic_aspect: int, speed: int = 0xFF) -> bytes:
    return bytes([basic_aspect, 0xFF, speed, 0xFF, 0xFF, 0xFF])


_STOP = Aspect(name="stop", vector=_vector(0x01), lamps=("red",))

BASE = AspectTable(
    Roles(most_restrictive="stop", aspect_1="proceed-60", aspect_2="caution-60"),
    (
        _STOP,
        Aspect(name="caution-60", vector=_vector(0x07, 6), lamps=("yellow", "speed-6")),
        Aspect(name="proceed-60", vector=_vector(0x04, 6), lamps=("green", "speed-6"), degrades_to="caution-60"),
        Aspect(
            name="flashing-clear", vector=_vector(0x05), lamps=("white",), flashing=("green",), degrades_to="proceed-60"
        ),
    ),
    ("white",),
)

# Green without its speed indicator is an aspect too, and a more permissive one.
BARE = AspectTable(
    BASE.roles,
    (
        *BASE.aspects[:2],
        BASE.aspects[2].model_copy(update={"no_more_permissive_than": ("proceed",)}),
        Aspect(name="proceed", vector=_vector(0x04), lamps=("green",), degrades_to="caution-60"),
    ),
    BASE.fallback_lamps,
)

# Stop and proceed, and nothing else.
PAIR = AspectTable(
    Roles(most_restrictive="stop", aspect_1="proceed"),
    (_STOP, Aspect(name="proceed", vector=_vector(0x04), lamps=("green",))),
    ("red",),
)

# Two greens degrade to one, as in Norway, so aspect 2 has no lamp of its own.
GREENS = AspectTable(
    Roles(most_restrictive="stop", aspect_1="proceed", aspect_2="proceed-slowly"),
    (
        _STOP,
        Aspect(name="proceed-slowly", vector=_vector(0x04, 4), lamps=("green",)),
        Aspect(name="proceed", vector=_vector(0x04), lamps=("green", "green-2"), degrades_to="proceed-slowly"),
    ),
    ("red",),
)

# An indicator gives the speed, and green must not stay without it.
INDICATED = AspectTable(
    PAIR.roles,
    (
        *PAIR.aspects,
        Aspect(
            name="proceed-60",
            vector=_vector(0x04, 6),
            lamps=("green",),
            degradation_rules=(DegradationRule(lamp="indicator", to="stop"),),
            outputs={"indicator": "6"},
        ),
    ),
    ("red",),
    {"red": 2, "green": 2},
)

# The vectors and degradations of Eu.DK.281. The lamps are ours: #3 shares none with #4, so "not #3" can be seen.
CHAIN = AspectTable(
    Roles(most_restrictive="stop", aspect_1="proceed", aspect_2="caution"),
    (
        _STOP,
        Aspect(name="caution", vector=_vector(0x07), lamps=("yellow",)),
        Aspect(
            name="flashing-90", vector=_vector(0x05, 9), lamps=("speed-9",), flashing=("white",), degrades_to="caution"
        ),
        Aspect(name="proceed", vector=_vector(0x04), lamps=("green",), degrades_to="caution"),
    ),
    ("speed-9",),
)

# The vectors and degradations of Eu.DK.289 and 290. The rules on byte 49 (Eu.DK.275) are ours.
LAMPS = AspectTable(
    Roles(most_restrictive="stop", aspect_1="flashing-60", aspect_2="caution-60"),
    (
        _STOP,
        Aspect(name="caution-60", vector=_vector(0x07, 6), lamps=("yellow", "speed-6")),
        Aspect(
            name="caution-90",
            vector=_vector(0x07, 9),
            lamps=("yellow", "speed-9"),
            degradation_rules=(DegradationRule(lamp="speed-9", to="caution-60"),),
        ),
        Aspect(
            name="flashing-60",
            vector=_vector(0x05, 6),
            lamps=("speed-6",),
            flashing=("green",),
            degrades_to="caution-60",
            degradation_rules=(DegradationRule(lamp="speed-6", to="stop"),),
        ),
        Aspect(
            name="flashing-90",
            vector=_vector(0x05, 9),
            lamps=("speed-9",),
            flashing=("green",),
            degrades_to="caution-90",
            degradation_rules=(
                DegradationRule(information=1, to="stop"),
                DegradationRule(lamp="green", information=2, to="caution-60"),
                DegradationRule(lamp="speed-9", to="flashing-60"),
            ),
        ),
    ),
    ("speed-9",),
)

# Between them, the vectors use all six bytes, and no two bytes of one vector that show something are alike.
SIX_BYTES = AspectTable(
    Roles(most_restrictive="stop", aspect_1="proceed-60", aspect_2="caution-60"),
    (
        _STOP,
        Aspect(name="caution-60", vector=bytes.fromhex("07 05 06 ff 02 ff"), lamps=("yellow", "speed-6")),
        Aspect(
            name="proceed-60",
            vector=bytes.fromhex("04 13 06 08 02 0c"),
            lamps=("green", "speed-6"),
            degrades_to="caution-60",
        ),
        BASE.aspects[3],
    ),
    BASE.fallback_lamps,
)
