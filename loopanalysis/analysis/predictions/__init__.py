"""The responses to presses: their cycles, counts and weights, and what follows from those."""
