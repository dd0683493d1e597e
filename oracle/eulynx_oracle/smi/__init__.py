"""Checks on maintenance (Eu.Doc.120). `terms` and `history` hold what they share."""
