"""Finding good schedules where a proof would take too long."""
