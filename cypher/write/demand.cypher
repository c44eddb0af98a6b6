// A batch of demand, as [origin's place in $zones, destination's place, trips, class]. Looking a
// zone up in a list is faster than by its key, for each of so many rows.
UNWIND range(0, size($zones) - 1) AS place
MATCH (zone) WHERE elementId(zone) = $zones[place]
WITH zone ORDER BY place
WITH collect(zone) AS zones
UNWIND $rows AS row
WITH zones[row[0]] AS origin, zones[row[1]] AS destination, row[2] AS trips, row[3] AS class
CREATE (origin)-[:DEMAND {trips: trips, class: class, roadmaint: true}]->(destination)
