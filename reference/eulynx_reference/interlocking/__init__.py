"""The reference interlocking: the other end of SCI-LS, written from Eu.Doc.119, 93, 33 and 32 alone."""
