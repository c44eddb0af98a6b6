"""What the commands do, as functions. `roadmaint` itself offers the public ones."""
