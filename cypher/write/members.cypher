// A batch of a part's members, which get their public label when they are published.
UNWIND $rows AS row
CREATE (member:Roadmaint)
SET member = row, member += $shared
WITH member ORDER BY member.position
RETURN collect(elementId(member)) AS keys
