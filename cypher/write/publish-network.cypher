// Gives a staged network its name and its public labels.
MATCH (network:RoadmaintPart {revision: $revision})
SET network:Network, network += $fields, network.name = $name, network.network = $name,
    network.phase = 'current', network.created = datetime()
REMOVE network.writer, network.touched
WITH network
CALL () {
  MATCH (node:Roadmaint {part: $revision + '/nodes'})
  USING INDEX node:Roadmaint(part)
  SET node:Node, node.network = $name
}
CALL () {
  MATCH (link:Roadmaint {part: $revision + '/links'})
  USING INDEX link:Roadmaint(part)
  SET link:Link, link.network = $name
}
