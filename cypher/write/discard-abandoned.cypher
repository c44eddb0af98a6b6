// Gives up the staged parts of dead writers. One that was published meanwhile is left alone.
MATCH (head:RoadmaintPart {phase: 'staging'})
WHERE head.revision IN $revisions
SET head.phase = 'discarded'
