// A list of works in file order, each with its restrictions.
MATCH (work:Roadmaint {part: $revision + '/works'})
USING INDEX work:Roadmaint(part)
RETURN properties(work) AS work, COLLECT {
  MATCH (work)-[restricts:RESTRICTS {roadmaint: true}]->(link)
  RETURN [link.position, restricts.capacity_factor, restricts.extra_time]
  ORDER BY restricts.position
} AS restrictions
ORDER BY work.position
