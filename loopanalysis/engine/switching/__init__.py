"""How the stability and the inverse of a rational matrix change when its entries are in error."""
