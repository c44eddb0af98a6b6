// Says of each plan whether its works or periods, and so perhaps its network, have been replaced.
MATCH (plan:RoadmaintPart:Plan)
WITH plan, NOT EXISTS {
  MATCH (network:RoadmaintPart:Network {works_revision: plan.works_revision})
  WHERE coalesce(network.periods_revision, '') = coalesce(plan.periods_revision, '')
} AS outdated
WHERE plan.outdated IS NULL OR plan.outdated <> outdated
SET plan.outdated = outdated
