"""Steps of Eu.Doc.120: maintenance and diagnostics over OPC UA."""
