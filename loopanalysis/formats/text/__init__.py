"""The project's own model text, which includes QPress's arrows."""
