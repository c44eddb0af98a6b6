"""What the public functions run on: a pulled network, its works on stages, and their costs."""
