"""The PDI connection (Eu.Doc.119), its generic telegrams (Eu.Doc.93) and the essential states (Eu.Doc.20)."""
