// A plan's stages, tied to the works, links and nodes that it was made from.
MATCH (plan:RoadmaintPart {revision: $revision})
WITH plan, COLLECT {
  MATCH (work:Roadmaint {part: $works_revision + '/works'})
  USING INDEX work:Roadmaint(part)
  RETURN work ORDER BY work.position
} AS works, COLLECT {
  MATCH (link:Roadmaint {part: $network_revision + '/links'})
  USING INDEX link:Roadmaint(part)
  RETURN link ORDER BY link.position
} AS links, COLLECT {
  MATCH (node:Roadmaint {part: $network_revision + '/nodes'})
  USING INDEX node:Roadmaint(part)
  RETURN node ORDER BY node.position
} AS nodes
FOREACH (row IN $stages |
  CREATE (plan)-[:HAS_STAGE {roadmaint: true}]->(stage:Roadmaint:Stage)
  SET stage += row.fields, stage.part = $revision + '/stages',
      stage.plan = plan.name, stage.network = plan.network
  FOREACH (position IN range(0, size(row.works) - 1) |
    FOREACH (work IN [works[row.works[position]]] |
      CREATE (stage)-[:INCLUDES {position: position, roadmaint: true}]->(work)))
  FOREACH (position IN range(0, size(row.shifts) - 1) |
    FOREACH (link IN [links[row.shifts[position][0]]] |
      CREATE (stage)-[:SHIFTS {
        flow_change: row.shifts[position][1], position: position, roadmaint: true
      }]->(link)))
  FOREACH (position IN range(0, size(row.hits) - 1) |
    FOREACH (hit IN [row.hits[position]] | FOREACH (origin IN [nodes[hit[0]]] |
      CREATE (stage)-[:DELAYS {
        destination: nodes[hit[1]].id, trips: hit[2], extra_time: hit[3], delay: hit[2] * hit[3],
        position: position, roadmaint: true
      }]->(origin)))))
