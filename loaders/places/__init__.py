"""Finding the links that a shape or some street names stand for."""
