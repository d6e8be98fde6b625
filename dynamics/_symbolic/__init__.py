"""Expressions as shared graphs: their derivatives, factors and machine code."""
