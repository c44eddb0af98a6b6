// Deletes a batch of members whose own relationships are gone. One that still has a relationship is
// held by someone else's data: it stays as a remnant, which roadmaint never reads again.
MATCH (member:Roadmaint)
USING INDEX member:Roadmaint(part)
WHERE member.part STARTS WITH $prefix
WITH member LIMIT $batch
WITH collect([member, EXISTS { (member)--() }]) AS found
FOREACH (member IN [entry IN found WHERE entry[1] | entry[0]] |
  SET member:RoadmaintRemnant
  REMOVE member:Roadmaint:RoadmaintPart, member.part, member.network)
FOREACH (member IN [entry IN found WHERE NOT entry[1] | entry[0]] | DELETE member)
RETURN size(found) AS deleted
