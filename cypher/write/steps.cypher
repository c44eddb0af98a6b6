// A batch of steps, as [source's position, target's position, works, weight, slack, optimal].
MATCH (state:Roadmaint {part: $revision + '/states'})
USING INDEX state:Roadmaint(part)
WITH state ORDER BY state.position
WITH collect(state) AS states
UNWIND $rows AS row
WITH states[row[0]] AS source, states[row[1]] AS target, row
CREATE (source)-[:STEP {
  works: row[2], weight: row[3], slack: row[4], optimal: row[5], roadmaint: true
}]->(target)
