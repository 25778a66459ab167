"""Random systems with the signs of a pattern: drawing them, keeping the stable ones, and tallying."""
