"""The text formats of the public benchmark sets, and their `.sol` files."""
