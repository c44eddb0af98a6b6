// A network's periods, and the names of their matrices, in file order.
MATCH (head:RoadmaintPart {revision: $revision})
RETURN head.demand_hours AS demand_hours, head.assumed AS assumed, COLLECT {
  MATCH (period:Roadmaint {part: $revision + '/periods'})
  RETURN properties(period) ORDER BY period.position
} AS periods, COLLECT {
  MATCH (matrix:Roadmaint {part: $revision + '/matrices'})
  RETURN matrix.name ORDER BY matrix.position
} AS matrices
