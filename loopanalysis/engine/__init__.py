"""Counting, enumeration and polynomials of sign matrices. No ecology and no LaTeX."""
