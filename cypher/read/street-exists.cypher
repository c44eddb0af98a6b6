// Whether a network has a link whose name holds this text.
MATCH (link:Roadmaint {part: $part})
USING INDEX link:Roadmaint(part)
WHERE toLower(link.name) CONTAINS toLower($id)
RETURN count(link) > 0 AS found
