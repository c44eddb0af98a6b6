// Whose trips use a link on the open network, once `assign --select-link` has traced it.
//
// An equilibrium fixes each link's flow, but not whose it is. `unique` is true where all of a pair's
// quickest routes use the link. Elsewhere another model may rightly differ, and `trips` is the split
// in proportion to the origin's flows.
//
// $network (network): the network's name
// $link (link): the link's id
// $top (count, default 50): the most rows; the largest come first
MATCH (network:RoadmaintPart:Network {name: $network})
MATCH (link:Roadmaint {part: network.revision + '/links'}) WHERE toString(link.id) = toString($link)
CALL (network, link) {
  MATCH (link)-[users:CARRIES {roadmaint: true}]->(origin)
  UNWIND range(0, size(users.trips) - 1) AS at
  RETURN origin.id AS origin, users.destinations[at] AS destination, users.class AS class,
         users.trips[at] AS trips, users.unique[at] AS unique,
         CASE WHEN NOT users.unique[at] THEN 'other routes are as quick' END AS note
  UNION ALL
  WITH link WHERE link.selected IS NULL
  RETURN null AS origin, null AS destination, null AS class, null AS trips, null AS unique,
         'Not traced yet. Run: roadmaint assign --select-link ' + toString(link.id)
         + ' --network ' + network.name AS note
}
RETURN origin, destination, class, trips, unique, note
ORDER BY trips DESC, origin, destination LIMIT toInteger($top)
