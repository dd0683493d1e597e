"""The requirements that verdicts are given for, the documents that they come from, and our readings of them."""

from eulynx_oracle.catalogue.entries import CONDITIONS, Document, Reading, Requirement
from eulynx_oracle.catalogue.loading import documents, readings, requirements

__all__ = ["CONDITIONS", "Document", "Reading", "Requirement", "documents", "readings", "requirements"]
