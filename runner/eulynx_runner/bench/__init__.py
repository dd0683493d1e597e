"""Sets a bench up, in real or in simulated time, and plays scenarios on it without pytest."""
