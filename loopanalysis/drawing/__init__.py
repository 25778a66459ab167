"""Where the parts of a figure go, for any writer to draw."""
