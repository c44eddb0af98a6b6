"""A stored plan as a file for another program. Each module makes the bytes of one format."""
