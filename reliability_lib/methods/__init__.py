"""The general methods, each of which gives the probability that a limit state fails."""
