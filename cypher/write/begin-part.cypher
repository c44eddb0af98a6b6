// The head of a part that is about to be written. It has no public label yet. $sources holds the
// revisions of the parts that it will point into.
MERGE (head:Roadmaint:RoadmaintPart {revision: $revision})
ON CREATE SET head += $sources, head.phase = 'staging', head.writer = $writer,
              head.touched = timestamp()
RETURN elementId(head) AS key
