"""Recognises the pytest-bdd tests in a user's own modules that are to run on the bench."""

from pathlib import Path

import pytest
from pytest_bdd.parser import Feature
from pytest_bdd.scenario import scenario_wrapper_template_registry

from eulynx_model.profile import Profile
from eulynx_model.record import Entry, Scenario
from eulynx_oracle.conditions import skip_reason_for
from eulynx_runner.features.reading import id_of, read_feature, with_unique_ids
from eulynx_runner.features.user_features import SUITE
from eulynx_runner.pytest_plugin.collection import example_of
from eulynx_steps.phrases import find


class OwnTests:
    """Takes the scenarios of each feature that uses a known phrase, and those that ask for the fixture `bench`."""

    def __init__(self, config: pytest.Config, profile: Profile) -> None:
        self._config, self._profile = config, profile
        self._uses_phrases: dict[str, bool] = {}
        self._scenarios: dict[str, list[Scenario]] = {}

    def entry_of(self, item: pytest.Item) -> Entry | None:
        """Returns None for a test that has nothing to do with us. Raises UsageError for a faulty feature."""
        if not isinstance(item, pytest.Function) or item.function not in scenario_wrapper_template_registry:
            return None
        template = scenario_wrapper_template_registry[item.function]
        if "bench" not in item.fixturenames and not self._is_ours(template.feature):
            return None
        wanted = (template.name, id_of(template.name, example_of(item)))
        scenario = next(found for found in self._read(template.feature) if (found.heading, found.id) == wanted)
        skip_reason = skip_reason_for(scenario.conditions, self._profile)
        return Entry(scenario=scenario, configuration=self._profile.configuration, selected=True, ruling=skip_reason)

    def _is_ours(self, feature: Feature) -> bool:
        if feature.filename not in self._uses_phrases:
            self._uses_phrases[feature.filename] = any(
                find(step.name)
                for template in feature.scenarios.values()
                for example in [values for examples in template.examples for values in examples.as_contexts()] or [{}]
                for step in template.render(example).steps
            )
        return self._uses_phrases[feature.filename]

    def _read(self, feature: Feature) -> list[Scenario]:
        if feature.filename not in self._scenarios:
            path, root = Path(feature.filename), self._config.rootpath
            folder = root if path.is_relative_to(root) else path.parent
            markers = {line.partition(":")[0].partition("(")[0].strip() for line in self._config.getini("markers")}
            scenarios = read_feature(folder, path.relative_to(folder).as_posix(), SUITE, "user", markers)
            self._scenarios[feature.filename] = list(with_unique_ids(scenarios))
        return self._scenarios[feature.filename]
