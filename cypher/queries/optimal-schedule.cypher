// The plan's schedule, read as the chosen path through its stage graph.
//
// The subqueries make Neo4j walk from the plan, whatever its statistics say.
//
// $plan (plan): the plan's name
MATCH (plan:RoadmaintPart:Plan {name: $plan})
CALL (plan) {
  MATCH (plan)-[:STARTS_AT {roadmaint: true}]->(start)
  RETURN start
}
CALL (plan, start) {
  MATCH (start)-[steps:STEP WHERE steps.optimal AND steps.roadmaint]->+(last)
  WHERE last.position = plan.graph_states - 1
  RETURN steps
}
UNWIND range(1, size(steps)) AS number
OPTIONAL MATCH (plan)-[:HAS_STAGE {roadmaint: true}]->(stage {number: number})
RETURN number AS stage, steps[number - 1].works AS works, stage.cost AS cost,
       stage.delay AS delay, steps[number - 1].weight AS weight
ORDER BY stage
