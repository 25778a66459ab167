"""Proofs and witnesses for the sign of a polynomial. Floating point finds them; exact arithmetic checks them."""
