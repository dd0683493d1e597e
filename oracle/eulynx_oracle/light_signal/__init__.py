"""The light signal: Eu.Doc.32 and Eu.Doc.33. Generic code reaches it only through `eulynx_oracle.element`."""
