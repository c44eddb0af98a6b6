// What it costs to force two works into one stage, and the best schedule that does so.
//
// The price is the least cost of a path through a step that holds both, less the plan's. Where only
// part of the graph is stored, a cheaper schedule may exist outside it, and if the part has no such
// step then `possible` is null. `reason` says when that is so.
//
// $plan (plan): the plan's name
// $work_a (work): one work's id
// $work_b (work): the other work's id
MATCH (plan:RoadmaintPart:Plan {name: $plan})
MATCH (plan)-[:STARTS_AT {roadmaint: true}]->(start), (plan)-[:ENDS_AT {roadmaint: true}]->(goal)
WITH plan, start, goal, 1e-9 * (1 + abs(start.cost_to_go)) AS tolerance
OPTIONAL CALL (plan, start, goal, tolerance) {
  MATCH (source:Roadmaint {part: plan.revision + '/states'})
  USING INDEX source:Roadmaint(part)
  MATCH (source)-[step:STEP {roadmaint: true}]->(target)
  WHERE plan.status <> 'infeasible'
    AND toString($work_a) IN step.works AND toString($work_b) IN step.works
  WITH source, step, target, source.cost_so_far + step.weight + target.cost_to_go AS cost
  ORDER BY step.optimal DESC, cost, source.position, target.position LIMIT 1

  // Back along steps that attain cost_so_far, and on along steps without slack.
  MATCH ANY (source)
    ((later)<-[back:STEP {roadmaint: true}]-(earlier)
      WHERE earlier.cost_so_far + back.weight <= later.cost_so_far + tolerance)* (start)
  MATCH ANY (target)-[onward:STEP {roadmaint: true} WHERE onward.slack <= tolerance]->*(goal)
  RETURN cost, size(back) + 1 AS stage,
         [taken IN reverse(back) + [step] + onward | taken.works] AS stages
}
WITH *, CASE
  WHEN cost IS NOT NULL AND plan.graph_complete THEN [true, null]
  WHEN cost IS NOT NULL THEN [true, 'Only part of the graph is stored, so the price may be lower.']
  WHEN plan.graph_complete THEN [false, 'No schedule within the rules and limits has them together.']
  WHEN EXISTS {
    MATCH (work:Roadmaint {part: plan.works_revision + '/works'})
    WHERE work.id = toString($work_a) AND toString($work_b) IN work.not_with + work.after
       OR work.id = toString($work_b) AND toString($work_a) IN work.not_with + work.after
  } THEN [false, 'A rule of theirs keeps them apart.']
  WHEN plan.status = 'infeasible' THEN [null, 'The one stored schedule breaks rules.']
  ELSE [null, 'Only part of the graph is stored, and none of its schedules has them together.']
END AS verdict
RETURN verdict[0] AS possible,
       CASE WHEN cost - start.cost_to_go <= tolerance THEN 0.0
            ELSE cost - start.cost_to_go END AS price,
       cost, stage, stages, plan.graph_complete AS graph_complete, verdict[1] AS reason
