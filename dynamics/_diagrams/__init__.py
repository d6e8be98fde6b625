"""Bifurcation diagrams in one parameter and in two, computed a slice at a time."""
