// A plan's stages, with their works and flow changes in the order in which they were given.
MATCH (stage:Roadmaint {part: $revision + '/stages'})
USING INDEX stage:Roadmaint(part)
RETURN properties(stage) AS stage, COLLECT {
  MATCH (stage)-[includes:INCLUDES {roadmaint: true}]->(work)
  RETURN work.id ORDER BY includes.position
} AS works, COLLECT {
  MATCH (stage)-[shifts:SHIFTS {roadmaint: true}]->(link)
  RETURN [toString(link.id), shifts.flow_change] ORDER BY shifts.position
} AS shifts
ORDER BY stage.number
