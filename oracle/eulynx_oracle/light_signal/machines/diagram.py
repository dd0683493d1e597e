"""Draws a machine from its table, as one SVG element with no outside references.

States are nested boxes, one below the other. Each row is written in its source state. A transition runs from there
to the right, joins its target's vertical line at a dot, and follows that line to the arrow at the target's name.
"""

from collections.abc import Collection
from html import escape
from textwrap import wrap

from eulynx_oracle.light_signal.machines.table import TOP, Machine, Transition, is_initial, is_junction

_LINE, _INDENT, _LANE, _CHARACTER, _WIDTH = 16, 14, 15, 6.65, 740
_INK, _TAKEN, _UNTAKEN = "#1f2933", "#0b6b3a", "#9a3412"


def svg(machine: Machine, taken: Collection[str] | None = None) -> str:
    """Draws a machine. With `taken`, those transitions are ticked and solid, and the others ringed and dashed."""
    return _Drawing(machine, taken).render()


class _Drawing:
    def __init__(self, machine: Machine, taken: Collection[str] | None) -> None:
        self.machine, self.taken = machine, taken
        self.boxes: list[str] = []
        self.marks: list[str] = []
        self.names: dict[str, tuple[int, int]] = {}
        """Where an arrow meets each state."""
        self.departures: dict[Transition, tuple[int, int]] = {}
        self.y = 62

    def render(self) -> str:
        machine = self.machine
        self._text(8, 22, f"{machine.name} ({machine.requirement})", 'font-size="14" font-weight="bold"')
        legend = "A dot joins a transition to the line of its target."
        if self.taken is not None:
            count = sum(row.id in self.taken for row in machine.transitions)
            legend += f" ✓ solid: taken ({count} of {len(machine.transitions)}). ○ dashed: not taken."
        self._text(8, 42, legend)
        for state in machine.states[TOP]:
            self._state(state, 0)
        width, height = self._connect() + _LANE, self.y + 4
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" width="{width}" role="img" '
            f'aria-label="State diagram of {machine.name}" font-family="Menlo, Consolas, DejaVu Sans Mono, monospace" '
            f'font-size="11" fill="{_INK}" style="max-width:100%;height:auto">\n'
            f'<rect width="{width}" height="{height}" fill="#fff"/>\n'
            + "\n".join([*reversed(self.boxes), *self.marks])
            + "\n</svg>\n"
        )

    def _state(self, state: str, depth: int) -> None:
        left, right, top = 8 + depth * _INDENT, _WIDTH - depth * _INDENT, self.y
        pseudo = is_initial(state) or is_junction(state)
        symbol = "● " if is_initial(state) else "◇ " if is_junction(state) else ""
        self._text(left + 8, top + 15, symbol + state, "" if pseudo else 'font-weight="bold"')
        self.names[state] = (right, top + 11)
        self.y += _LINE + 4
        for row in self.machine.rows:
            if row.source == state:
                self._row(row, left + 8, right)
        self.y += 5
        children = self.machine.states.get(state, ())
        for position, child in enumerate(children):
            if position and is_initial(child):
                self._line(f"M{left} {self.y + 2}H{right}", _INK, 'stroke-dasharray="9 5"')
                self.y += 11
            self._state(child, depth + 1)
        fill, stroke = ("#fff", "#cbd2d9") if pseudo else ("#f5f7fa" if children else "#e6eef8", "#52606d")
        self.boxes.append(
            f'<rect x="{left}" y="{top}" width="{right - left}" height="{self.y - top}" rx="8" '
            f'fill="{fill}" stroke="{stroke}"/>'
        )
        self.y += 7

    def _row(self, row: Transition, left: int, right: int) -> None:
        colour, mark = self._look(row)
        lead = f"{mark} {row.number} "
        label = row.label + (f" → {row.target}" if row.target else "")
        columns = int((right - left - 24) / _CHARACTER) - len(lead)
        for position, line in enumerate(wrap(label.strip(), columns)):
            if not position:
                self._text(left + 2 * _CHARACTER, self.y + 11, row.number, f'fill="{colour}" font-weight="bold"')
                if mark.strip():
                    self._text(left, self.y + 11, mark, f'fill="{colour}"')
            self._text(left + len(lead) * _CHARACTER, self.y + 11, line, f'fill="{colour}"')
            self.y += _LINE
            if row.target:
                self.departures[row] = (round(left + (len(lead) + len(line) + 1) * _CHARACTER), self.y - 9)

    def _look(self, row: Transition) -> tuple[str, str]:
        if self.taken is None or row.trigger == "entry":
            return _INK, " "
        return (_TAKEN, "✓") if row.id in self.taken else (_UNTAKEN, "○")

    def _connect(self) -> int:
        """Gives each target the nearest lane that is free over its span. Returns the right edge of the last lane."""
        spans = {}
        for target in dict.fromkeys(row.target for row in self.departures):
            heights = [self.names[target][1], *(y for row, (_, y) in self.departures.items() if row.target == target)]
            spans[target] = (min(heights), max(heights))
        lanes: list[list[tuple[int, int]]] = [[] for _ in spans]
        for target, (top, bottom) in sorted(spans.items(), key=lambda item: item[1][1] - item[1][0]):
            lane = next(n for n, used in enumerate(lanes) if all(bottom < a or b < top for a, b in used))
            lanes[lane].append((top, bottom))
            x = _WIDTH + 22 + lane * _LANE
            tip, level = self.names[target]
            self._line(f"M{x} {top}V{bottom}M{x} {level}H{tip + 8}", _INK, 'stroke-width="1.5"')
            self.marks.append(f'<path d="M{tip} {level}l10 -4v8z"/>')
            for row, (start, y) in self.departures.items():
                if row.target == target:
                    colour, mark = self._look(row)
                    dashes = ' stroke-dasharray="3 3"' if mark == "○" else ""
                    self._line(f"M{start} {y}H{x}", colour, f'stroke-opacity=".55"{dashes}')
                    self.marks.append(f'<circle cx="{x}" cy="{y}" r="3" fill="{colour}"/>')
        return _WIDTH + 22 + (sum(map(bool, lanes)) - 1) * _LANE

    def _text(self, x: float, y: int, text: str, attributes: str = "") -> None:
        self.marks.append(f'<text x="{x:.0f}" y="{y}" {attributes}'.rstrip() + f">{escape(text)}</text>")

    def _line(self, path: str, colour: str, attributes: str) -> None:
        self.marks.append(f'<path d="{path}" fill="none" stroke="{colour}" {attributes}/>')
