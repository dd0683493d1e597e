"""The Gherkin vocabulary. Every module here is loaded as a pytest plugin."""
