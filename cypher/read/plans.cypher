// The published plans, or the one called $name.
MATCH (plan:RoadmaintPart:Plan)
WHERE $name IS NULL OR plan.name = $name
RETURN properties(plan) AS plan
ORDER BY plan.name
