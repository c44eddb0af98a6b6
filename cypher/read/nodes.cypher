// A network's nodes, in file order.
MATCH (node:Roadmaint {part: $revision + '/nodes'})
USING INDEX node:Roadmaint(part)
RETURN toString(node.id) AS id, node.through AS through, node.x AS x, node.y AS y,
       node.zone AS zone, node.name AS name
ORDER BY node.position
