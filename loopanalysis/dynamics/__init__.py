"""From equations to a signed graph: derivatives, the feasible equilibrium, and signs that are proved."""
