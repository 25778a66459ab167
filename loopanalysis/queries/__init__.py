"""The calls that take assumptions or distributions as text. They join the reader of that text to the analyses."""
