// The members of those of $revisions that are kept for a plan lose `network`, so that a filter on it
// finds current data only.
MATCH (head:RoadmaintPart {phase: 'retired'})
WHERE head.revision IN $revisions
WITH head.revision AS revision
CALL (revision) {
  MATCH (member:Roadmaint)
  USING INDEX member:Roadmaint(part)
  WHERE member.part STARTS WITH revision
  SET member.retired = true
  REMOVE member.network
}
