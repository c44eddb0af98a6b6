// Sets each link's flow on the open network, unless these very flows are there already.
MATCH (network:RoadmaintPart {revision: $revision})
WHERE network.phase IN ['current', 'retired'] AND coalesce(network.flow_digest, '') <> $digest
SET network.flow_digest = $digest
WITH network
MATCH (link:Roadmaint {part: $revision + '/links'})
USING INDEX link:Roadmaint(part)
SET link.flow = $flows[link.position]
