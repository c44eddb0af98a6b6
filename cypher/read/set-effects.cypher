// Where the given sets are felt most, if they were traced at least as precisely as $gap.
MATCH (head:RoadmaintPart {phase: 'current', network: $network, content: $content})
MATCH (effects:Roadmaint {part: head.revision + '/effects'})
USING INDEX effects:Roadmaint(part)
WHERE effects.digest IN $digests AND effects.gap <= $gap
RETURN properties(effects) AS effects
