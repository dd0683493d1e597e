"""The interlocking's side of the PDI connection: S_SCI_EfeS_Prim of Eu.Doc.119, and the checks on it."""
