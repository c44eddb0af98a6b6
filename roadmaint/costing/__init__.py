"""What a set of works costs: equilibria spread over workers, or a table from outside."""
