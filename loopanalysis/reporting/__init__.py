"""Results as LaTeX, PDF, JSON and terminal text."""
