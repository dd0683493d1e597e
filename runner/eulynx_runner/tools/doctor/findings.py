"""What the doctor says: a line for each layer."""

import textwrap
from collections.abc import Callable

from eulynx_model.text import printable


class SetupError(Exception):
    """The first thing that is wrong. The layers above it cannot be examined."""

    def __init__(self, layer: str, problem: str, remedy: str, to_paste: str = "") -> None:
        super().__init__(problem)
        self.layer, self.problem, self.remedy = layer, problem, remedy
        self.to_paste = to_paste
        """Lines for the profile."""


class Checklist:
    def __init__(self, write: Callable[[str], object]) -> None:
        self._write = write

    def fine(self, layer: str, text: str) -> None:
        self._line("ok", layer, text)

    def note(self, layer: str, text: str) -> None:
        """Notes that a run can go ahead, but will show less."""
        self._line("note", layer, text)

    def wrong(self, wrong: SetupError) -> None:
        self._line("WRONG", wrong.layer, wrong.problem)
        self._line("", "remedy", wrong.remedy)
        if wrong.to_paste:
            self._write(f"\n{wrong.to_paste}")

    def _line(self, state: str, layer: str, text: str) -> None:
        label = f"{state:<6}{layer:<13}"
        lines = textwrap.wrap(printable(text), 118 - len(label), break_on_hyphens=False, break_long_words=False)
        self._write(label + ("\n" + " " * len(label)).join(lines))
