"""Polynomials in the strengths, inequalities between them, and their SymPy forms."""
