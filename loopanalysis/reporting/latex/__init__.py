"""Findings as LaTeX. Views here prepare each section, and the templates lay it out."""
