"""Follows a trace through the state tables of `machines`, for the invariants and checks that rest on them."""
