// Gives SCHEDULES to the plans of a release that knew none. Needs the store's lock.
MATCH (plan:RoadmaintPart:Plan)
WHERE NOT EXISTS { (plan)-[:SCHEDULES {roadmaint: true}]->() }
MATCH (plan)-[:HAS_STAGE {roadmaint: true}]->(stage)-[:INCLUDES {roadmaint: true}]->(work)
WITH plan, work, min(stage.number) AS first, max(stage.number) AS last,
     min(stage.start_date) AS start_date, max(stage.end_date) AS end_date
CREATE (plan)-[:SCHEDULES {
  start: first, end: last, start_date: start_date, end_date: end_date, moved: false,
  cost: work.cost, roadmaint: true
}]->(work)
