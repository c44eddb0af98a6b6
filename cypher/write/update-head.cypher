// Changes some properties of a part's head.
MATCH (head:RoadmaintPart {revision: $revision})
SET head += $fields
