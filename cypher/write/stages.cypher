// A plan's stages, tied to the works and links that it was made from.
MATCH (plan:RoadmaintPart {revision: $revision})
WITH plan, COLLECT {
  MATCH (work:Roadmaint {part: $works_revision + '/works'})
  USING INDEX work:Roadmaint(part)
  RETURN work ORDER BY work.position
} AS works, COLLECT {
  MATCH (link:Roadmaint {part: $network_revision + '/links'})
  USING INDEX link:Roadmaint(part)
  RETURN link ORDER BY link.position
} AS links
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
      }]->(link))))
