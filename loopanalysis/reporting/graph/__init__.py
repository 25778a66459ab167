"""The signed digraph in TikZ."""
