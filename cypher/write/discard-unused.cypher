// Hides the retired parts that no plan uses. They can then be deleted in batches, unseen.
MATCH (head:RoadmaintPart {phase: 'retired'})
WHERE NOT EXISTS {
  MATCH (plan:RoadmaintPart:Plan)
  WHERE head.revision IN [plan.network_revision, plan.works_revision, coalesce(plan.periods_revision, '')]
}
SET head.phase = 'discarded'
WITH head.revision AS revision
CALL (revision) {
  MATCH (member:Roadmaint)
  USING INDEX member:Roadmaint(part)
  WHERE member.part STARTS WITH revision
  REMOVE member:Node:Link:Work:Stage:State:Impact:Alternative:Option:Phase:Period:Matrix
}
