// Which option each work has, and what each other would have cost with all else held still.
//
// Another option is tried from the same start, or the nearest at which it ends within the plan.
//
// $plan (plan): the plan's name
MATCH (plan:RoadmaintPart:Plan {name: $plan})-[slot:SCHEDULES {roadmaint: true}]->(work)
      -[:HAS_OPTION {roadmaint: true}]->(option)
WITH work, slot, option, COLLECT {
  MATCH (work)<-[:OF {roadmaint: true}]-(other {option: option.name})
  WHERE other.part = plan.revision + '/alternatives'
  RETURN other ORDER BY other.extra_delay IS NULL, abs(other.start - slot.start) LIMIT 1
}[0] AS other
ORDER BY work.position, option.position
RETURN work.id AS work, option.name AS option, option.name = slot.option AS chosen,
       other.start AS start, option.cost AS cost, other.extra_delay AS extra_delay,
       other.extra_money AS extra_money, other.rules AS rules
