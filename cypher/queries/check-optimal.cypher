// Whether the chosen path is a shortest one in the stored stage graph.
//
// If no step has negative slack, no path costs less than the start's cost_to_go less the end's, so a
// path that costs just that is a shortest. Slack is worked out afresh here, not only taken on trust.
// The answer covers every schedule only where graph_complete is true.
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
  WITH step, step.weight + target.cost_to_go - source.cost_to_go AS slack
  RETURN count(step) AS steps, min(slack) AS least_slack,
         count(CASE WHEN slack < -tolerance OR step.slack < -tolerance THEN 1 END) AS negative
}
CALL (start, goal) {
  MATCH (start)-[chosen:STEP WHERE chosen.optimal AND chosen.roadmaint]->*(goal)
  RETURN max(reduce(cost = 0.0, step IN chosen | cost + step.weight)) AS path_cost
}
RETURN negative = 0 AND coalesce(abs(path_cost - shortest) <= tolerance, false) AS optimal,
       path_cost, shortest, steps, negative AS negative_slack_steps, least_slack,
       plan.graph_complete AS graph_complete, plan.status AS status
