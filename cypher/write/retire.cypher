// Takes parts out of use: those in $revisions, or all of the network called $network.
MATCH (head:RoadmaintPart {phase: 'current'})
WHERE head.revision IN $revisions OR head.network = $network
SET head.phase = 'retired'
REMOVE head:Network:Plan
RETURN head.revision AS revision
