// The parts in any of $phases.
MATCH (head:RoadmaintPart)
WHERE head.phase IN $phases
RETURN head.revision AS revision, head.phase AS phase, head.writer AS writer,
       (timestamp() - head.touched) / 1000 AS idle_seconds
