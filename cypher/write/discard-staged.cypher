// Gives up staged parts: those of dead writers, in $revisions, and those that point into a part that
// is out of use. One that was published meanwhile is left alone.
MATCH (head:RoadmaintPart {phase: 'staging'})
WHERE head.revision IN $revisions OR any(
  source IN [head.network_revision, head.works_revision, head.periods_revision]
  WHERE source IS NOT NULL AND NOT EXISTS {
    MATCH (other:RoadmaintPart {revision: source}) WHERE other.phase IN ['current', 'staging']
  })
SET head.phase = 'discarded'
