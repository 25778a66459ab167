"""Rules between responses, observations that refute a model, and which press to choose."""
