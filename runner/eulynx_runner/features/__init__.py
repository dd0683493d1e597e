"""Reads feature files, the suite's and a user's, and selects scenarios from them."""
