// Whether the plan is proved the best, and its path a shortest one in the stored stage graph.
//
// If no step has negative slack, no path costs less than the start's cost_to_go less the end's, so a
// path that costs just that is a shortest. Slack is worked out afresh here, not only taken on trust.
// That is `shortest_path`, and it covers every schedule only where graph_complete is true. `optimal`
// also needs the plan's proof: without one it is null, and `reason` says why.
//
// $plan (plan): the plan's name
MATCH (plan:RoadmaintPart:Plan {name: $plan})
MATCH (plan)-[:STARTS_AT {roadmaint: true}]->(start), (plan)-[:ENDS_AT {roadmaint: true}]->(goal)
WITH plan, start, goal, start.cost_to_go - goal.cost_to_go AS shortest,
     1e-9 * (1 + abs(start.cost_to_go)) AS tolerance
CALL (plan, tolerance) {
  MATCH (source:Roadmaint {part: plan.revision + '/states'})
  USING INDEX source:Roadmaint(part)
  MATCH (source)-[step:STEP {roadmaint: true}]->(target)
  WITH step, step.weight + target.cost_to_go - source.cost_to_go AS slack ORDER BY source.stage
  RETURN count(step) AS steps, min(slack) AS least_slack,
         count(CASE WHEN slack < -tolerance OR step.slack < -tolerance THEN 1 END) AS negative,
         collect(CASE WHEN step.optimal THEN step END) AS chosen
}
WITH *, CASE
  WHEN [start] + [step IN chosen | endNode(step)] = [step IN chosen | startNode(step)] + [goal]
  THEN reduce(cost = 0.0, step IN chosen | cost + step.weight) END AS path_cost
WITH *, negative = 0 AND coalesce(abs(path_cost - shortest) <= tolerance, false) AS shortest_path
WITH *, CASE
  WHEN plan.status = 'infeasible' THEN [false, 'The schedule breaks rules.']
  WHEN NOT shortest_path THEN [false, 'Its path is not a shortest one in the stored graph.']
  WHEN plan.method = 'evaluated' THEN [null, 'The schedule was given, and no other was tried.']
  WHEN plan.status <> 'optimal' THEN [null, 'A better schedule was not ruled out.']
  WHEN plan.outdated THEN [true, 'For the works that it was made from, which were since replaced.']
  ELSE [true, null] END AS verdict
RETURN verdict[0] AS optimal, path_cost, shortest, steps, negative AS negative_slack_steps,
       least_slack, plan.graph_complete AS graph_complete, plan.status AS status, shortest_path,
       verdict[1] AS reason
