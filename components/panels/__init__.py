"""A module a panel, each with its layout, its callbacks and its commands."""
