"""Checks that a bundle is what was sealed, and that its verdicts and views follow from its trace."""
