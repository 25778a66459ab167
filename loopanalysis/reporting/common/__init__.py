"""What several sections make their blocks and their JSON from."""
