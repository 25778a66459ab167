"""How an exact inverse changes when its entries err."""
