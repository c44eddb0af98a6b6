"""From tables to a programme: works, calendars, schedules and outside costs."""
