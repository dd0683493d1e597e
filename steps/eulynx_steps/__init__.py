"""The Gherkin vocabulary, filed by standard. Every module here is loaded, and its phrases register themselves."""

from eulynx_model import moved

moved.install()
