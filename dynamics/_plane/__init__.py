"""What is drawn in a plane of two variables: nullclines, the direction field, manifolds, the window."""
