// Writes a list of works as a part of its own, so that it can be replaced without the network.
MATCH (network:RoadmaintPart {revision: $network_revision})
SET network.works_revision = $revision, network.works = size($works)
CREATE (:Roadmaint:RoadmaintPart {revision: $revision, phase: 'current', network: $network})
WITH count(*) AS written
MATCH (link:Roadmaint {part: $network_revision + '/links'})
USING INDEX link:Roadmaint(part)
WITH link ORDER BY link.position
WITH collect(link) AS links
UNWIND $works AS row
CREATE (work:Roadmaint:Work)
SET work = row.fields, work.part = $revision + '/works', work.network = $network
FOREACH (restriction IN row.restrictions |
  FOREACH (link IN [links[restriction.link]] |
    CREATE (work)-[:RESTRICTS {
      capacity_factor: restriction.capacity_factor, extra_time: restriction.extra_time,
      position: restriction.position, roadmaint: true
    }]->(link)))
