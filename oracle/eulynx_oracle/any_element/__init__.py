"""A field element whose own specification we do not hold. Its telegrams are known by header and length alone."""
