// The steps of the stage graph, to draw it: the chosen path, then those on the best other schedules.
//
// `source` and `target` number the states. `through` is the cost of the best schedule that takes
// the step, and `remaining` the works not finished after it.
//
// $plan (plan): the plan's name
// $limit (count, default 500): the most steps to return
MATCH (plan:RoadmaintPart:Plan {name: $plan})
MATCH (source:Roadmaint {part: plan.revision + '/states'})
USING INDEX source:Roadmaint(part)
MATCH (source)-[step:STEP {roadmaint: true}]->(target)
WITH source, step, target, source.cost_so_far + step.weight + target.cost_to_go AS through
ORDER BY step.optimal DESC, through, source.position, target.position LIMIT $limit
RETURN source.stage + 1 AS stage, source.position AS source, target.position AS target,
       step.works AS works, target.remaining AS remaining, step.weight AS weight, through,
       step.optimal AS optimal
