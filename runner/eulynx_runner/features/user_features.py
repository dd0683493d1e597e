"""A user's own features and steps. They are copied into the evidence, and run from there."""

import difflib
import importlib.util
import re
import sys
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path
from types import ModuleType

from eulynx_fixtures.prompt import tell
from eulynx_model.errors import UsageError
from eulynx_model.record import OwnRequirement, Scenario
from eulynx_model.text import some
from eulynx_oracle.catalogue import requirements
from eulynx_runner.features.own_requirements import CATALOGUE, read_catalogues
from eulynx_runner.features.reading import MAX_FEATURE_BYTES, read_feature, suite_scenarios
from eulynx_steps.phrases import find

SUITE = "user"


def add_features(paths: Sequence[Path], features: Path) -> list[Scenario]:
    """Copies a user's features and steps, and reads them.

    Each path is a `.feature` file, a `.py` file of steps, a `requirements.toml`, or a folder of them.
    Raises UsageError.
    """
    originals: dict[str, Path] = {}
    for number, path in enumerate(paths, 1):
        files = [file for file in (sorted(path.rglob("*")) if path.is_dir() else [path]) if file.is_file()]
        if linked := next((entry for entry in path.rglob("*") if entry.is_symlink() and _holds_features(entry)), None):
            raise UsageError(f"{linked} is a link to a folder, which is not followed; give that its own --features")
        wanted = [file for file in files if file.suffix == ".py" or _is_feature(file) or _is_catalogue(file)]
        for file in files:
            if not _is_feature(file) and file.suffix != ".py" and _resembles_a_feature(file):
                tell(f"note: {file}: its name does not end in .feature, so it is skipped")
        if not wanted:
            raise UsageError(f"--features {path}: there is no .feature or .py file there, and no {CATALOGUE}")
        for file in wanted:
            name = f"{SUITE}/{number}/{file.relative_to(path if path.is_dir() else path.parent).as_posix()}"
            originals[name] = file
            _copy(file, features / name)

    def with_own_paths(message: str) -> str:
        for name, original in originals.items():
            message = message.replace(str(features / name), str(original))
        return message

    try:
        modules = step_modules(features)
        names = [name for name in originals if _is_feature(Path(name))]
        scenarios = [
            scenario
            for name in names
            for scenario in read_feature(features, name, SUITE, "user", note=lambda text: tell(with_own_paths(text)))
        ]
        _note_untitled(scenarios, own_requirements(features))
        if not any(name.startswith("pytestbdd_") for module in modules for name in vars(module)):
            for scenario in scenarios:  # steps defined with pytest-bdd itself are known only once it runs
                _check_steps(scenario, features)
    except UsageError as error:
        raise UsageError(with_own_paths(str(error))) from None
    return scenarios


def require_unambiguous(scenarios: Iterable[Scenario]) -> None:
    """Raises UsageError if a user's phrase also fits a step of the suite, which would leave that undecided."""
    for text in {step.split(" ", 1)[1] for scenario in scenarios for step in scenario.steps}:
        find(text)


def own_requirements(features: Path) -> tuple[OwnRequirement, ...]:
    """Returns what the catalogues that `add_features` has copied list."""
    return read_catalogues(filter(_is_catalogue, sorted((features / SUITE).rglob("*"))))


def _note_untitled(scenarios: Sequence[Scenario], listed: Sequence[OwnRequirement]) -> None:
    cited = {name for scenario in scenarios for name in scenario.requirements}
    if listed and (untitled := cited - {requirement.id for requirement in listed} - requirements().keys()):
        tell(f"note: no {CATALOGUE} lists {some(sorted(untitled))}")


def _is_catalogue(file: Path) -> bool:
    return file.name.lower() == CATALOGUE


def _holds_features(folder: Path) -> bool:
    return folder.is_dir() and any(map(_is_feature, folder.rglob("*")))


def _is_feature(file: Path) -> bool:
    return file.suffix.lower() == ".feature"


def _resembles_a_feature(file: Path) -> bool:
    """Tells a name such as `a.feature.txt`, which Notepad makes, or `a.featrue`."""
    return bool(difflib.get_close_matches(".feature", [suffix.lower() for suffix in file.suffixes], cutoff=0.8))


def step_modules(features: Path) -> list[ModuleType]:
    root = features / SUITE
    return [_import(path, path.relative_to(root), path.read_bytes()) for path in sorted(root.rglob("*.py"))]


_imported: dict[tuple[Path, bytes], ModuleType] = {}


def _import(path: Path, relative: Path, source: bytes) -> ModuleType:
    """Imports a user's steps once only, wherever the folder has been moved, or its phrases would be defined twice."""
    if (relative, source) not in _imported:
        name = "eulynx_user_" + re.sub(r"\W", "_", str(relative))
        spec = importlib.util.spec_from_file_location(name, path)
        assert spec
        module = sys.modules[name] = importlib.util.module_from_spec(spec)
        try:
            exec(compile(source, path, "exec"), vars(module))  # an import would write bytecode into the evidence
        except Exception as error:
            raise UsageError(f"{path}: these steps cannot be loaded: {type(error).__name__}: {error}") from None
        _imported[relative, source] = module
    return _imported[relative, source]


def _copy(source: Path, target: Path) -> None:
    try:
        if source.stat().st_size > MAX_FEATURE_BYTES:
            raise UsageError(f"{source}: such a file has at most {MAX_FEATURE_BYTES} bytes")
        data = source.read_bytes()
        text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except (OSError, UnicodeError) as error:
        raise UsageError(f"{source}: {error}; save it as UTF-8") from None
    target.parent.mkdir(parents=True, exist_ok=True)
    target.write_text(text.replace("\r\n", "\n"), encoding="utf-8")


def _check_steps(scenario: Scenario, features: Path) -> None:
    for step in scenario.steps:
        text = step.split(" ", 1)[1]
        if find(text) is None:
            nearest = "".join(
                f"; did you mean {close_match!r}?"
                for close_match in difflib.get_close_matches(text, _known_steps(), n=1)
            )
            raise UsageError(f"{features / scenario.feature}: {scenario.id}: no step is defined for {text!r}{nearest}")


@cache
def _known_steps() -> set[str]:
    return {step.split(" ", 1)[1].partition(" [")[0] for scenario in suite_scenarios() for step in scenario.steps}
