"""Steps of Eu.Doc.92: the safe connection."""
