// Where each of a network's plans had one work, the oldest plan first.
//
// $network (network): the network's name
// $work (text): the work's id
MATCH (plan:RoadmaintPart:Plan {network: $network})-[slot:SCHEDULES {roadmaint: true}]->(work)
WHERE work.id = toString($work)
WITH plan, slot ORDER BY plan.created
RETURN plan.name AS plan, plan.from_plan AS from_plan, plan.as_of AS as_of, slot.start AS start,
       slot.end AS end, slot.start_date AS start_date, slot.end_date AS end_date,
       slot.option AS option, slot.moved AS moved, slot.held AS held, plan.outdated AS outdated
