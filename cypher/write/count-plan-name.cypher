// Remembers the last number given to an unnamed plan, so that two that run at once differ.
MATCH (network:RoadmaintPart:Network {name: $name})
SET network.plans_named = $number
