"""Which signs of responses can occur together: balances, their proofs, and witnesses."""
