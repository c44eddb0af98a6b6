// The origin-destination pairs that lose most in a stage, and a last row for all other trips.
//
// A stage's rows add up to its delay. The last has no origin, and includes trips that gain.
//
// $plan (plan): the plan's name
// $stage (count, default 0): the stage's number, or 0 for every stage
MATCH (:RoadmaintPart:Plan {name: $plan})-[:HAS_STAGE {roadmaint: true}]->(stage)
WHERE toInteger($stage) IN [0, stage.number]
WITH stage, COLLECT {
  MATCH (stage)-[hit:DELAYS {roadmaint: true}]->(origin)
  RETURN hit {origin: origin.id, .destination, .trips, .extra_time, .delay, .class} AS row
  ORDER BY hit.position
} AS hits
WITH stage, hits + [{delay: reduce(rest = stage.delay, hit IN hits | rest - hit.delay)}] AS rows
UNWIND range(0, size(rows) - 1) AS place
WITH stage.number AS stage, place, rows[place] AS row ORDER BY stage, place
RETURN stage, row.origin AS origin, row.destination AS destination, row.trips AS trips,
       row.extra_time AS extra_time, row.delay AS delay, row.class AS class
