// The links that gain or lose most traffic in each stage, against the open network.
//
// $plan (plan): the plan's name
MATCH (:RoadmaintPart:Plan {name: $plan})-[:HAS_STAGE {roadmaint: true}]->(stage)
CALL (stage) {
  MATCH (stage)-[shifts:SHIFTS {roadmaint: true}]->(link)
  WITH link, shifts ORDER BY shifts.position
  RETURN collect(link.id) AS links, collect(shifts.flow_change) AS flow_changes
}
RETURN stage.number AS stage, links, flow_changes
ORDER BY stage
