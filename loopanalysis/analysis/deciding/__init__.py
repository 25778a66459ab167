"""What holds in every stable system: verdicts, proofs, witnesses and the table of signs."""
