"""Sketch first, then check: how a student's sketch compares with the truth, and how both are drawn."""
