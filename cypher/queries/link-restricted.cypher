// The stages in which a link is restricted, by which works, and how far.
//
// Where two works share the link, the lowest capacity factor and the highest extra time hold.
//
// $plan (plan): the plan's name
// $link (link): the link's id
MATCH (:RoadmaintPart:Plan {name: $plan})-[:HAS_STAGE {roadmaint: true}]->(stage)
      -[includes:INCLUDES {roadmaint: true}]->(work)-[restricts:RESTRICTS {roadmaint: true}]->(link)
WHERE toString(link.id) = toString($link) AND coalesce(restricts.option = includes.option, true)
  AND coalesce(restricts.phase IN includes.phases, true)
WITH stage, work, restricts ORDER BY work.position
WITH stage.number AS stage, collect(DISTINCT work.id) AS works, collect(restricts) AS each,
     min(restricts.capacity_factor) AS capacity_factor, max(restricts.extra_time) AS extra_time
RETURN stage, works, capacity_factor, extra_time,
       COLLECT { UNWIND each AS one UNWIND one.closed_to AS name RETURN DISTINCT name } AS closed_to,
       COLLECT { UNWIND each AS one UNWIND one.banned_turns AS id RETURN DISTINCT id } AS banned_turns
ORDER BY stage
