"""Limit cycles: finding them, and following them as parameters change."""
