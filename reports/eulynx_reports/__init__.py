"""The evidence bundle and its views."""
