// The plan's schedule, read as the chosen path through its stage graph.
//
// A pattern of any length would take time with the square of the stages.
//
// $plan (plan): the plan's name
MATCH (plan:RoadmaintPart:Plan {name: $plan})
WITH COLLECT {
  MATCH (source:Roadmaint {part: plan.revision + '/states'})
  USING INDEX source:Roadmaint(part)
  CALL (source) {
    MATCH (source)-[step:STEP {roadmaint: true, optimal: true}]->()
    RETURN step
  }
  RETURN step ORDER BY source.stage
} AS steps, COLLECT {
  MATCH (plan)-[:HAS_STAGE {roadmaint: true}]->(stage)
  RETURN stage ORDER BY stage.number
} AS stages
UNWIND [place IN range(0, size(steps) - 1) | [steps[place], stages[place]]] AS pair
WITH pair[0] AS step, pair[1] AS stage
RETURN stage.number AS stage, step.works AS works, stage.cost AS cost, stage.delay AS delay,
       step.weight AS weight
ORDER BY stage
