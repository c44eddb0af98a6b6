// Other schedules that cost at most a given percentage more than the plan, cheapest first.
//
// An alternative is the best schedule through some step. The same stages in another order, at the
// same cost, count once, and the plan itself is left out. No paths are listed: each state has one
// best way from the start and one to the end, and a step joins two of those.
//
// $plan (plan): the plan's name
// $percent (number, default 5): how much more than the plan's objective a schedule may cost
MATCH (plan:RoadmaintPart:Plan {name: $plan})-[:STARTS_AT {roadmaint: true}]->(start)
WITH plan, start.cost_to_go AS best, 1e-9 * (1 + abs(start.cost_to_go)) AS tolerance
WITH plan, best, tolerance, best + abs(best) * $percent / 100.0 + tolerance AS bound

// The best step into and out of each state within the bound. Ties go to the chosen path.
MATCH (state:Roadmaint {part: plan.revision + '/states'})
USING INDEX state:Roadmaint(part)
WITH plan.graph_depth AS depth, best, tolerance, bound, state ORDER BY state.position
WITH depth, best, tolerance, bound, collect(CASE
  WHEN state.cost_so_far + state.cost_to_go > bound THEN {}
  ELSE {
    state: state,
    back: COLLECT {
      MATCH (state)<-[step:STEP {roadmaint: true}]-(source)
      RETURN {to: source.position, works: step.works}
      ORDER BY step.optimal DESC, source.cost_so_far + step.weight, source.position LIMIT 1
    }[0],
    onward: COLLECT {
      MATCH (state)-[step:STEP {roadmaint: true}]->(target)
      RETURN {to: target.position, works: step.works}
      ORDER BY step.optimal DESC, step.slack, target.position LIMIT 1
    }[0]
  } END) AS states

// Follow those steps, to get the stages before and after each state.
WITH best, tolerance, bound, [entry IN states | {
  state: entry.state,
  before: reduce(way = {step: entry.back, stages: []}, _ IN range(1, depth) | CASE
    WHEN way.step IS NULL THEN way
    ELSE {step: states[way.step.to].back, stages: [way.step.works] + way.stages} END).stages,
  after: reduce(way = {step: entry.onward, stages: []}, _ IN range(1, depth) | CASE
    WHEN way.step IS NULL THEN way
    ELSE {step: states[way.step.to].onward, stages: way.stages + [way.step.works]} END).stages
}] AS ways

// The best schedule through each step.
UNWIND ways AS way
WITH best, tolerance, bound, ways, way, way.state AS source WHERE source IS NOT NULL
MATCH (source)-[step:STEP {roadmaint: true}]->(target)
WITH best, tolerance, bound, step, source.cost_so_far + step.weight + target.cost_to_go AS through,
     way.before + [step.works] + ways[target.position].after AS stages
WHERE through <= bound AND stages IS NOT NULL
WITH best, tolerance, stages, min(through) AS cost, max(step.optimal) AS chosen

// Of the orders of the same stages, keep one for each cost.
WITH best, tolerance, stages, cost, chosen, COLLECT {
  UNWIND stages AS works
  WITH works WHERE size(works) > 0
  RETURN works ORDER BY works
} AS unordered
ORDER BY cost
WITH best, tolerance, unordered, max(chosen) AS planned,
     collect({stages: stages, cost: cost}) AS orders
UNWIND [i IN range(0, size(orders) - 1)
        WHERE CASE i WHEN 0 THEN NOT planned
              ELSE orders[i].cost - orders[i - 1].cost > tolerance END | orders[i]] AS found
WITH best, found, CASE WHEN found.cost - best > tolerance THEN found.cost - best ELSE 0.0 END AS extra
RETURN found.cost AS cost, extra,
       CASE WHEN best <> 0 THEN 100 * extra / abs(best) END AS percent, found.stages AS stages
ORDER BY cost, stages
