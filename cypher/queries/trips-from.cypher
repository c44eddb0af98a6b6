// The trips that start at a node, whether the demand is stored by pair or in compact form.
//
// $network (network): the network's name
// $origin (node): the node's id
MATCH (network:RoadmaintPart:Network {name: $network})
MATCH (origin:Roadmaint {part: network.revision + '/nodes'})
WHERE toString(origin.id) = toString($origin)
CALL (network, origin) {
  MATCH (origin)-[demand:DEMAND {roadmaint: true}]->(destination)
  RETURN destination.id AS destination, demand.class AS class, demand.trips AS trips
  UNION ALL
  MATCH (origin)<-[row:FROM {roadmaint: true}]-({part: network.revision + '/matrices'})
  UNWIND range(0, size(row.trips) - 1) AS at
  RETURN row.destinations[at] AS destination, row.class AS class, row.trips[at] AS trips
}
RETURN destination, class, trips ORDER BY trips DESC, destination, class
