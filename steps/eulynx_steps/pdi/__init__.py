"""Steps of Eu.Doc.119 and Eu.Doc.93: the PDI connection and its errors."""
