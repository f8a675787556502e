"""The front of sidelobes against null bands."""
