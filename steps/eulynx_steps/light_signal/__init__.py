"""Steps of Eu.Doc.32: what is done to a light signal, and what it then shows and reports."""
