"""Draws a sequence chart as SVG, which both Allures show in place."""

from collections.abc import Iterator
from html import escape
from textwrap import wrap

from eulynx_model.checks import Finding
from eulynx_reports.views.escaping import visible
from eulynx_reports.views.html.chart import Chart, Line

_WIDTH, _LINE, _LETTER = 900, 15, 7
_STYLE = (
    "text{font:12px sans-serif;fill:#1b2530;text-anchor:middle}path{stroke:#3d4a58;fill:none}rect{fill:#eef2f6}"
    ".life{stroke:#b9c2cc}.step{font-weight:bold;text-anchor:start}.side{fill:#566270;text-anchor:end}"
    ".fail text{fill:#b3261e}.fail path{stroke:#b3261e}.inconclusive text{fill:#855800}"
)


def chart_svg(chart: Chart) -> str:
    return _Drawing(chart).svg()


class _Drawing:
    def __init__(self, chart: Chart) -> None:
        self._chart, self._y = chart, 26
        self._x = {"i": 90, "d": 420, "r": 630, "m": 830} if chart.with_mdm else {"i": 90, "d": 480, "r": 830}

    def svg(self) -> str:
        body = "".join(self._body())
        height = self._y + 8
        lifelines = "".join(
            f'<text x="{x}" y="16" style="font-weight:bold">{self._chart.lifelines[who]}</text>'
            f'<path class="life" d="M{x} 22V{height}"/>'
            for who, x in self._x.items()
        )
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{_WIDTH}" height="{height}" '
            f'viewBox="0 0 {_WIDTH} {height}">'
            f'<style>{_STYLE}</style><rect width="100%" height="100%" style="fill:#fff"/>'
            f'<text x="40" y="16" class="side">s</text><text x="{_WIDTH - 6}" y="16" class="side">frame</text>'
            f"{lifelines}{body}</svg>"
        )

    def _body(self) -> Iterator[str]:
        marked = self._chart.marked
        for section in self._chart.sections:
            step = section.logged_step
            if step.index is not None:
                top = self._y + 3
                self._y += 2
                title = self._text(step.title, 8, _WIDTH - 16, ' class="step"')
                self._y += 5
                band = f'<rect y="{top}" width="{_WIDTH}" height="{self._y - top}"/>{title}'
                yield self._marked(band, marked.get(step.index))
            yield from (self._marked(self._message(line), marked.get(line.index)) for line in section.lines)
            if section.left_out:
                yield self._text(f"{section.left_out} further events, which the journal holds", _WIDTH // 2, _WIDTH)

    def _message(self, line: Line) -> str:
        directed = "x" not in line.way
        start, end = (self._x[who] for who in (line.way if directed else "id"))
        drawn = self._text(line.words, (start + end) // 2, abs(end - start))
        self._y += 5
        y, back = self._y, 7 if end < start else -7
        drawn += f'<text x="50" y="{y}" class="side">{line.time}</text>'
        if line.frame:
            drawn += f'<text x="{_WIDTH - 6}" y="{y}" class="side">{line.frame}</text>'
        return drawn + f'<path d="M{start} {y}H{end}l{back} -3m0 6L{end} {y}"/>' * directed

    def _marked(self, drawn: str, finding: Finding | None) -> str:
        if finding is None:
            return drawn
        why = self._text(f"{finding.verdict}: expected {finding.expected}", _WIDTH // 2, _WIDTH - 200)
        self._y += 4
        return f'<g class="{finding.verdict}">{drawn}{why}</g>'

    def _text(self, words: str, x: int, width: int, attributes: str = "") -> str:
        """Sets words below all that is drawn so far, in as many lines as the width demands."""
        words, most, drawn = visible(words), width // _LETTER, ""
        for part in wrap(words, most) if len(words) > most else [words]:
            self._y += _LINE
            drawn += f'<text x="{x}" y="{self._y}"{attributes}>{escape(part, quote=False)}</text>'
        return drawn
