// What only some networks' links have: other delay functions, barred classes, and turn rules.
MATCH (link:Roadmaint {part: $revision + '/links'})
USING INDEX link:Roadmaint(part)
WITH link ORDER BY link.position
WITH collect(link) AS links
RETURN [link IN links | link.vdf] AS vdfs,
       [link IN links | coalesce(link.closed_to, [])] AS closed_to, COLLECT {
  UNWIND links AS link
  MATCH (link)-[turn:TURN {roadmaint: true}]->(onward)
  RETURN [link.position, onward.position, turn.penalty, turn.banned, coalesce(turn.closed_to, [])]
} AS turns
