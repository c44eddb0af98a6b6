// The head of a part, in whatever phase.
MATCH (head:RoadmaintPart {revision: $revision})
RETURN properties(head) AS head
