// Deletes the relationships that roadmaint wrote from a discarded part's head, and makes the head
// the part's last member, to be deleted like the others.
MATCH (head:RoadmaintPart {revision: $revision})
SET head.part = 'head/' + $revision
FOREACH (ours IN [(head)-[ours {roadmaint: true}]->() | ours] | DELETE ours)
