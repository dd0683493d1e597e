"""Features that depend on the profile. Each module here writes some, as plain Gherkin, and has:

- `SUITE`: the suite that they belong to;
- `features(profile) -> dict[str, str]`: the text of each feature file, by its name;
- `CONFIGURATIONS`: the reference configurations in which the default run generates them;
- `ONCE`: whether the default run takes an ID only in the first of those that has it, or in each.
"""

import importlib
from collections.abc import Iterator
from pathlib import Path
from types import ModuleType

from eulynx_model.profile import Profile
from eulynx_model.record import Scenario
from eulynx_oracle.discovery import import_modules
from eulynx_runner.scenarios import read_feature


def generators() -> list[ModuleType]:
    return [importlib.import_module(name) for name in import_modules(__name__)]


def generate(generator: ModuleType, profile: Profile, features: Path, subfolder: str) -> Iterator[Scenario]:
    """Writes the files below `features`, and reads them back as any other feature would be."""
    for name, text in generator.features(profile).items():
        relative = f"generated/{subfolder}/{name}"
        (features / relative).parent.mkdir(parents=True, exist_ok=True)
        (features / relative).write_text(text, encoding="utf-8")
        yield from read_feature(features, relative, generator.SUITE, "generated")
