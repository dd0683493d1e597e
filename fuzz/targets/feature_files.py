"""A user's feature file: an error names the file, and each scenario that is read has an ID."""

import shutil

from eulynx_model.errors import UsageError
from eulynx_runner.features.user_features import add_features
from fuzz.samples import as_file, scratch

_FEATURE = b"""@Eu.LS.734
Feature: Lamps
  Background:
    Given the signal is operational and shows aspect 1

  Rule: Degradation
    @NR.4.2
    Scenario Outline: NR 1.1 A lamp fails
      When a lamp needed for <aspect> fails
      Then the signal shows the aspect that <aspect> degrades to
      And it sends nothing else

      @Eu.LS.5251
      Examples:
        | case | aspect   |
        | one  | aspect 1 |
        | two  | aspect 2 |
"""


def seeds() -> list[bytes]:
    german = "# language: de\nFunktion: F\n  Freier Text\n  Szenario: Eins\n    * it sends nothing else\n"
    return [_FEATURE, _FEATURE.decode().encode("utf-16"), german.encode()]


def check(data: bytes) -> bool:
    shutil.rmtree(folder := scratch() / "features", ignore_errors=True)
    try:
        scenarios = add_features([as_file("own.feature", data)], folder)
    except UsageError as error:
        assert "own.feature" in str(error)
        return False
    for scenario in scenarios:
        assert scenario.id.strip()
        assert scenario.model_validate_json(scenario.model_dump_json()) == scenario
    return True
