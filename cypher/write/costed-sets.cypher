// Adds to what is known of a network's sets of works, unless the network has been deleted. It is a
// part of its own, so it outlives `load --replace`. Needs the store's lock.
MATCH (:RoadmaintPart:Network {name: $network})
MERGE (head:Roadmaint:RoadmaintPart {phase: 'current', network: $network, content: $content})
ON CREATE SET head.revision = $revision
WITH head
UNWIND $rows AS row
CREATE (member:Roadmaint)
SET member = row, member.part = head.revision + '/' + $table
