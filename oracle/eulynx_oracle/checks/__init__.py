"""The kinds of check. Each module here registers its judges with `@judges(kind)`.

A judge is a pure function of a window. The bench asks it again and again until it has decided; the verdict comes from
asking once more over the finished trace.
"""

from collections.abc import Callable, Sequence

from eulynx_model.checks import Check, Finding
from eulynx_model.verdicts import Verdict
from eulynx_oracle.discovery import import_modules
from eulynx_oracle.trace import Trace
from eulynx_oracle.window import Undecided, Window

Outcome = Sequence[Finding] | Undecided
Judge = Callable[[Window], Outcome]

_JUDGES: dict[str, Judge] = {}


def judges(kind: str) -> Callable[[Judge], Judge]:
    def register(judge: Judge) -> Judge:
        if _JUDGES.setdefault(kind, judge) is not judge:
            raise ValueError(f"two judges for checks of kind {kind!r}")
        return judge

    return register


def evaluate(trace: Trace, check: Check) -> Outcome:
    import_modules(__name__)
    if check.kind not in _JUDGES:
        observed = "this release does not know that kind of check"
        return [Finding(verdict=Verdict.INCONCLUSIVE, requirements=(), expected=check.kind, observed=observed)]
    return _JUDGES[check.kind](Window(trace, check))
