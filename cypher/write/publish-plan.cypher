// Gives a staged plan its name and its public labels, and marks its first and last state.
MATCH (plan:RoadmaintPart {revision: $revision})
SET plan:Plan, plan += $fields, plan.phase = 'current', plan.created = datetime()
REMOVE plan.writer, plan.touched
WITH plan
CALL (plan) {
  MATCH (state:Roadmaint {part: $revision + '/states'})
  USING INDEX state:Roadmaint(part)
  SET state:State, state.plan = $fields.name, state.network = $fields.network
  FOREACH (_ IN CASE WHEN state.position = 0 THEN [1] ELSE [] END |
    CREATE (plan)-[:STARTS_AT {roadmaint: true}]->(state))
  FOREACH (_ IN CASE WHEN state.position = $fields.graph_states - 1 THEN [1] ELSE [] END |
    CREATE (plan)-[:ENDS_AT {roadmaint: true}]->(state))
}
