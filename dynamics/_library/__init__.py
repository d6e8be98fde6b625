"""Model files: the catalogue, a course's folder, and what such files declare."""
