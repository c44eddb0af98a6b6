// The keys of some members of one table of a part, by position.
MATCH (member:Roadmaint {part: $part})
USING INDEX member:Roadmaint(part)
WHERE member.position IN $positions
RETURN collect([member.position, elementId(member)]) AS keys
