"""The sizes of responses, for a model with strengths or equations."""
