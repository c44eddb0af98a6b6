"""Traffic equilibria by paired alternative segments. No I/O; see docs/methods.md."""
