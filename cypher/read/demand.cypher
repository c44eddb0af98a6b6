// A network's demand, with a row for each origin: a row for each pair is many times slower.
MATCH (origin:Roadmaint {part: $revision + '/nodes'})
USING INDEX origin:Roadmaint(part)
CALL (origin) {
  MATCH (origin)-[demand:DEMAND {roadmaint: true}]->(destination)
  RETURN collect(destination.position) AS destinations, collect(demand.trips) AS trips,
         collect(demand.class) AS classes
}
WITH origin, destinations, trips, classes WHERE size(trips) > 0
RETURN origin.position AS origin, destinations, trips, classes
