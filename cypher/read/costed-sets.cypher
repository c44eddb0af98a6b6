// The costed sets kept for a network name, for one content of its links and demand.
MATCH (head:RoadmaintPart {phase: 'current', network: $network, content: $content})
MATCH (batch:Roadmaint {part: head.revision + '/costs'})
USING INDEX batch:Roadmaint(part)
RETURN batch.digests AS digests, batch.total_costs AS total_costs,
       batch.stranded_trips AS stranded_trips, batch.relative_gaps AS relative_gaps,
       batch.absolute_gaps AS absolute_gaps, batch.by_class AS by_class
