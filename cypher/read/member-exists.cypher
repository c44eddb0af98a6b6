// Whether a part has a work or link with this id, or a stage with this number.
MATCH (member:Roadmaint {part: $part})
USING INDEX member:Roadmaint(part)
WHERE toString(coalesce(member.id, member.number)) = $id
RETURN count(member) > 0 AS found
