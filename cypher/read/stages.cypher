// A plan's stages, with their works, flow changes and delayed trips in the order given.
MATCH (stage:Roadmaint {part: $revision + '/stages'})
USING INDEX stage:Roadmaint(part)
WITH stage ORDER BY stage.number
RETURN properties(stage) AS stage, COLLECT {
  MATCH (stage)-[includes:INCLUDES {roadmaint: true}]->(work)
  RETURN work.id ORDER BY includes.position
} AS works, COLLECT {
  MATCH (stage)-[shifts:SHIFTS {roadmaint: true}]->(link)
  RETURN [toString(link.id), shifts.flow_change] ORDER BY shifts.position
} AS shifts, COLLECT {
  MATCH (stage)-[hit:DELAYS {roadmaint: true}]->(origin)
  RETURN [toString(origin.id), toString(hit.destination), hit.trips, hit.extra_time, hit.class]
  ORDER BY hit.position
} AS hits, COLLECT {
  MATCH (stage)-[part:DELAY_IN {roadmaint: true}]->(period)
  RETURN [period.name, part.hours, part.delay] ORDER BY part.position
} AS periods
