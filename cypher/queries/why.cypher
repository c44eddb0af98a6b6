// What each other start or option would cost, for the works that `roadmaint why` was asked about.
//
// $plan (plan): the plan's name
MATCH (:RoadmaintPart:Plan {name: $plan})-[:HAS_ALTERNATIVE {roadmaint: true}]->(other)
RETURN other.work AS work, other.option AS option, other.start AS start,
       other.start_date AS start_date, other.planned AS planned, other.extra_delay AS extra_delay,
       other.extra_cost AS extra_cost, other.rules AS rules, other.meets AS meets,
       other.extra_money AS extra_money
ORDER BY work, option, start
