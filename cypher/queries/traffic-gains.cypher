// The links that gain most traffic in a stage, against the open network.
//
// $plan (plan): the plan's name
// $stage (stage): the stage's number, from 1
// $limit (count, default 10): the most links to return
MATCH (:RoadmaintPart:Plan {name: $plan})-[:HAS_STAGE {roadmaint: true}]->(stage)
      -[shifts:SHIFTS {roadmaint: true}]->(link)
WHERE stage.number = toInteger($stage) AND shifts.flow_change > 0
MATCH (tail)-[:OUT {roadmaint: true}]->(link)-[:IN {roadmaint: true}]->(head)
WITH tail, link, head, shifts ORDER BY shifts.flow_change DESC, link.position LIMIT $limit
RETURN link.id AS link, link.name AS name, tail.id AS from_node, head.id AS to_node,
       link.flow AS open_flow, shifts.flow_change AS flow_change
