"""Putting files in place: all or none, and never over one of the user's."""
