// Locks a part's head for one batch, and only then reads whether it is still being staged.
MATCH (head:RoadmaintPart {revision: $revision})
SET head.touched = timestamp()
RETURN head.phase AS phase
