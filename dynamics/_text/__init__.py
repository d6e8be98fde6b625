"""Model text: reading it, printing it and typesetting it."""
