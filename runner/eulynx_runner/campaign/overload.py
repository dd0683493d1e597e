"""Notices that the computer is too busy to measure, so that a run stops instead of voiding attempt after attempt."""

from collections import Counter, deque

from eulynx_model.checks import Judgement
from eulynx_model.troubles import TroubleKind

_LATEST = 10
_MOST_VOIDED = 8
_IN_A_ROW = 4
"""On one lane. A single hiccup voids an attempt on every lane at once, and one scenario has only three attempts."""


def was_held_up(judgement: Judgement) -> bool:
    """Tells whether an attempt decided nothing because the tester, or a device in software, was kept from running."""
    kinds = {trouble.kind for trouble in judgement.troubles}
    return judgement.repeat and not kinds.isdisjoint((TroubleKind.STALL, TroubleKind.PAUSE))


class OverloadWatch:
    def __init__(self) -> None:
        self._latest: deque[bool] = deque(maxlen=_LATEST)
        self._in_a_row: Counter[str] = Counter()

    def note(self, lane: str, *, held_up: bool) -> str | None:
        """Counts an attempt. Returns why the run must stop, if it must."""
        self._latest.append(held_up)
        self._in_a_row[lane] = self._in_a_row[lane] + 1 if held_up else 0
        if sum(self._latest) < _MOST_VOIDED or self._in_a_row[lane] < _IN_A_ROW:
            return None
        return (
            f"this computer is too busy to measure: its stalls voided {sum(self._latest)} of the last "
            f"{len(self._latest)} attempts. End other programs or give fewer --lanes, then go on with `run --resume`"
        )
