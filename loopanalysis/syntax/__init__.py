"""The small languages that files, flags and Python share: names, numbers, links, assumptions and formulas."""
