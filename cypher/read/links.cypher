// A network's links in file order, with the positions of their ends. A row holds a batch of them,
// because the driver spends far longer on a row than on a list.
MATCH (link:Roadmaint {part: $revision + '/links'})
USING INDEX link:Roadmaint(part)
WITH link ORDER BY link.position
WITH collect(link) AS links
UNWIND range(0, size(links) - 1, $batch) AS first
RETURN [link IN links[first..first + $batch] | [
  toString(link.id),
  [(link)<-[:OUT {roadmaint: true}]-(tail) | tail.position][0],
  [(link)-[:IN {roadmaint: true}]->(head) | head.position][0],
  link.capacity, link.free_flow_time, coalesce(link.b, link.alpha),
  coalesce(link.power, link.beta, link.tau), link.length, link.toll,
  coalesce(link.lanes, NaN), coalesce(link.name, ''), coalesce(link.geometry, []),
  coalesce(link.kind, '')
]] AS links
