// A batch of links. Ends are looked up in a list by position, here and in the other batches: that
// is faster than an index, and leaves the planner no choice to get wrong on an empty store.
MATCH (node:Roadmaint {part: $revision + '/nodes'})
USING INDEX node:Roadmaint(part)
WITH node ORDER BY node.position
WITH collect(node) AS nodes
UNWIND $rows AS row
WITH nodes[row[0]] AS tail, nodes[row[1]] AS head, row[2] AS fields
CREATE (tail)-[:OUT {roadmaint: true}]->(link:Roadmaint)-[:IN {roadmaint: true}]->(head)
SET link = fields, link.part = $revision + '/links'
