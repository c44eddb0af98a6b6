// Deletes a batch of the relationships that roadmaint wrote from a discarded part's members.
MATCH (member:Roadmaint)
USING INDEX member:Roadmaint(part)
WHERE member.part STARTS WITH $revision
CALL (member) {
  MATCH (member)-[ours {roadmaint: true}]->()
  RETURN ours
}
WITH ours LIMIT $batch
DELETE ours
RETURN count(*) AS deleted
