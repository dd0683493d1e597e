"""The Light Signal logic of Eu.Doc.32: the device's own `Behaviour`."""
