"""From a file to a table: a reader for each format, and `detection` to pick one."""
