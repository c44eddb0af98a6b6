"""When a work is at work. `layout.lay_out` decides that, and all else reads its result."""
