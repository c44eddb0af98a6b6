// Gives one table of a part its public label. All else was written in batches, since each change
// to a node takes memory until the transaction ends.
MATCH (member:Roadmaint {part: $part})
USING INDEX member:Roadmaint(part)
SET member:$($label)
