// A batch of demand, as [origin's position, destination's position, trips].
MATCH (node:Roadmaint {part: $revision + '/nodes'})
USING INDEX node:Roadmaint(part)
WITH node ORDER BY node.position
WITH collect(node) AS nodes
UNWIND $rows AS row
WITH nodes[row[0]] AS origin, nodes[row[1]] AS destination, row[2] AS trips
CREATE (origin)-[:DEMAND {trips: trips, roadmaint: true}]->(destination)
