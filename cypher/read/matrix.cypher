// One matrix, with a row for each origin.
MATCH (matrix:Roadmaint {part: $part, position: $position})-[row:FROM {roadmaint: true}]->(node)
USING INDEX matrix:Roadmaint(part)
RETURN node.position AS origin, row.destinations AS destinations, row.trips AS trips,
       row.class AS class
ORDER BY origin
