// A batch of nodes or states, which get their public label when they are published.
UNWIND $rows AS row
CREATE (member:Roadmaint)
SET member = row, member.part = $part
