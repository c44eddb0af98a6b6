// Says of each plan whether its works, and so perhaps its network, have been replaced.
MATCH (plan:RoadmaintPart:Plan)
WITH plan, NOT EXISTS {
  MATCH (:RoadmaintPart {revision: plan.works_revision, phase: 'current'})
} AS outdated
WHERE plan.outdated IS NULL OR plan.outdated <> outdated
SET plan.outdated = outdated
