// The stages in which a link is restricted, by which works, and how far.
//
// Where two works share the link, the lowest capacity factor and the highest extra time hold.
//
// $plan (plan): the plan's name
// $link (link): the link's id
MATCH (:RoadmaintPart:Plan {name: $plan})-[:HAS_STAGE {roadmaint: true}]->(stage)
      -[includes:INCLUDES {roadmaint: true}]->(work)-[restricts:RESTRICTS {roadmaint: true}]->(link)
WHERE toString(link.id) = toString($link) AND coalesce(restricts.option = includes.option, true)
WITH stage, work, restricts ORDER BY work.position
RETURN stage.number AS stage, collect(work.id) AS works,
       min(restricts.capacity_factor) AS capacity_factor, max(restricts.extra_time) AS extra_time
ORDER BY stage
