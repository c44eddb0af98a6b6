// Replaces a link's users. A row is [origin's key, properties].
MATCH (network:RoadmaintPart {revision: $revision}) WHERE network.phase IN ['current', 'retired']
MATCH (link:Roadmaint {part: $revision + '/links', position: $position})
USING INDEX link:Roadmaint(part)
SET link.selected = true
WITH link
CALL (link) {
  MATCH (link)-[old:CARRIES {roadmaint: true}]->()
  DELETE old
}
UNWIND $rows AS row
MATCH (origin) WHERE elementId(origin) = row[0]
CREATE (link)-[ours:CARRIES]->(origin)
SET ours = row[1], ours.roadmaint = true
