// Which works clash and which are cheaper together, for the pairs that were costed, worst first.
//
// `interaction` is a pair's delay together less its two delays alone.
//
// $plan (plan): the plan's name
MATCH (:RoadmaintPart:Plan {name: $plan})-[:HAS_IMPACT {roadmaint: true}]->(one)
      -[:OF {roadmaint: true}]->(a)
MATCH (one)-[pair:INTERACTS {roadmaint: true}]->()-[:OF {roadmaint: true}]->(b)
RETURN a.id AS work_a, b.id AS work_b, pair.delay AS delay, pair.interaction AS interaction,
       pair.cuts_off AS cuts_off
ORDER BY cuts_off DESC, interaction DESC, work_a, work_b
