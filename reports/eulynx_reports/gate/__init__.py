"""Decides whether a CI job passes: by the verdicts, the waivers and an earlier run."""
