// The published networks, or the one called $name.
MATCH (network:RoadmaintPart:Network)
WHERE $name IS NULL OR network.name = $name
RETURN properties(network) AS network,
       COUNT { (plan:RoadmaintPart:Plan) WHERE plan.network = network.name } AS plans
ORDER BY network.name
