"""Symbolic loop analysis of signed digraphs."""
