"""The evidence bundle and its views."""

from eulynx_model import moved

moved.install()
