"""Features that depend on the profile. Each module here writes some, as plain Gherkin, and has:

- `SUITE`: the suite that they belong to;
- `features(profile) -> dict[str, str]`: the text of each feature file, by its name;
- `CONFIGURATIONS`: the reference configurations in which the default run generates them;
- `ONCE`: whether the default run takes an ID only in the first of those that has it, or in each.
"""
