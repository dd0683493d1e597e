"""Steps for a field element that is no light signal."""
