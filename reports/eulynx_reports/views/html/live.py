"""The live page of a run. Jinja escapes all that it is given, and the page's script only puts the parts in place."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from markupsafe import Markup

from eulynx_model.record import Attempt, Entry, Manifest
from eulynx_model.verdicts import ScenarioVerdict, Verdict
from eulynx_reports.views.evidence import Case, IndexedAttempt
from eulynx_reports.views.html.live_bench import LiveBench, colour_of
from eulynx_reports.views.html.page import asset, environment, script_digest
from eulynx_reports.views.wording import device_in_words


@dataclass(frozen=True)
class Standing:
    """How far a run has come."""

    done: int
    total: int
    counts: Mapping[Verdict, int]
    elapsed: str
    left: str
    result: str | None
    lanes: Sequence[str]
    recent: Sequence[tuple[Verdict, Entry]]


class LivePage:
    def __init__(self, manifest: Manifest) -> None:
        self._manifest = manifest
        devices = dict.fromkeys(device_in_words(profile.device) for profile in manifest.profiles.values())
        self._context = {"subject": ", ".join(devices), "colour_of": colour_of, "opened": lambda message: 0}
        self._macros: Any = environment().get_template("live_parts.html").make_module(self._context)

    def frame(self) -> str:
        script, style = asset("live.js"), asset("report.css") + asset("live.css")
        assets = {"script": Markup(script), "script_digest": script_digest(script), "style": Markup(style)}
        return environment().get_template("live.html").render(self._context | assets)

    def parts(self, standing: Standing, bench: LiveBench) -> dict[str, str]:
        """Returns the contents of each element that changes, by its ID."""
        return {
            "progress": self._macros.progress(standing),
            "lanes": self._macros.lanes(standing, bench),
            "signal": self._macros.signal(bench),
            "scenario": self._macros.scenario(bench),
            "recent": self._macros.recent(standing),
            "traffic": self._macros.traffic(bench),
        }

    def failure(self, number: int, entry: Entry, outcome: ScenarioVerdict, attempt: Attempt) -> dict[str, str]:
        indexed = IndexedAttempt(attempt, entry.scenario, self._manifest.profiles[entry.configuration], {})
        case = Case(number, entry, outcome, [indexed])
        return {"summary": self._macros.failure(case), "chart": self._macros.chart(case)}
