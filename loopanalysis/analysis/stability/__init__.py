"""Whether a model can be stable: its criteria, its class, and the loops behind them."""
