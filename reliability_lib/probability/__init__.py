"""Random variables, their correlation, and a limit state as seen from standard normal space."""
