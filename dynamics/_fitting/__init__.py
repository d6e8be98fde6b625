"""Feeding data, and the response functions that fit them."""
