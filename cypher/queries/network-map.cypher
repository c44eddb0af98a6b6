// The network that a plan was made on, to draw it, even if that has since been replaced.
//
// One row, since a row for each link is many times slower. `nodes` holds [id, x, y, through], and
// `links` holds [id, name, from, to, free-flow time, open flow, geometry], where `from` and `to`
// are places in `nodes`. `places` holds [place in `nodes`, name, zone] for the nodes that have either.
//
// $plan (plan): the plan's name
MATCH (plan:RoadmaintPart:Plan {name: $plan})
WITH plan.network_revision AS revision
RETURN COLLECT {
  MATCH (node:Roadmaint {part: revision + '/nodes'})
  USING INDEX node:Roadmaint(part)
  RETURN [node.id, node.x, node.y, node.through] ORDER BY node.position
} AS nodes, COLLECT {
  MATCH (tail:Roadmaint {part: revision + '/nodes'})
  USING INDEX tail:Roadmaint(part)
  MATCH (tail)-[:OUT {roadmaint: true}]->(link)-[:IN {roadmaint: true}]->(head)
  RETURN [link.id, link.name, tail.position, head.position, link.free_flow_time, link.flow,
          link.geometry]
  ORDER BY link.position
} AS links, COLLECT {
  MATCH (network:RoadmaintPart {revision: revision}) RETURN network.crs
}[0] AS crs, COLLECT {
  MATCH (node:Roadmaint {part: revision + '/nodes'})
  USING INDEX node:Roadmaint(part)
  WHERE node.name IS NOT NULL OR node.zone IS NOT NULL
  RETURN [node.position, node.name, node.zone]
} AS places
