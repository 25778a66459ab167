"""How wrong a known strength may be before a prediction switches its sign."""
