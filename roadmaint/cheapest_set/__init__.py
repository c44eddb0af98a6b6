"""The paper's subproblem: the cheapest set of exactly V works."""
