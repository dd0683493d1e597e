"""The safe connection: Eu.Doc.92, and RaSTA as far as public implementations agree on it."""
