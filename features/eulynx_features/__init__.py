"""The Gherkin features, by interface and use case."""
