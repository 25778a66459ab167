"""What every analysis builds on: symbols, quantities, conditions, tables and a model's priors."""
