// A list of works in file order, each with its restrictions, options and phases.
MATCH (work:Roadmaint {part: $revision + '/works'})
USING INDEX work:Roadmaint(part)
RETURN properties(work) AS work, COLLECT {
  MATCH (work)-[restricts:RESTRICTS {roadmaint: true}]->(link)
  RETURN [coalesce(restricts.option, ''), coalesce(restricts.phase, ''), link.position,
          restricts.capacity_factor, restricts.extra_time, coalesce(restricts.closed_to, []),
          coalesce(restricts.banned_turns, [])]
  ORDER BY restricts.position
} AS restrictions, COLLECT {
  MATCH (work)-[:HAS_OPTION {roadmaint: true}]->(option)
  RETURN properties(option) ORDER BY option.position
} AS options, COLLECT {
  MATCH (work)-[:HAS_PHASE {roadmaint: true}]->(phase)
  RETURN properties(phase) ORDER BY phase.position
} AS phases
ORDER BY work.position
