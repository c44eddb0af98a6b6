// Takes parts out of use: those in $revisions, or all of the network called $network. Their members
// lose `network`, so that a filter on it finds current data only.
MATCH (head:RoadmaintPart {phase: 'current'})
WHERE head.revision IN $revisions OR head.network = $network
SET head.phase = 'retired'
REMOVE head:Network:Plan
WITH head.revision AS revision
CALL (revision) {
  MATCH (member:Roadmaint)
  USING INDEX member:Roadmaint(part)
  WHERE member.part STARTS WITH revision
  SET member.retired = true
  REMOVE member.network
}
