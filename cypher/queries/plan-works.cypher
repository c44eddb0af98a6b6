// Each work's place in the plan, with its links and what it would cost alone: a Gantt chart's rows.
//
// $plan (plan): the plan's name
MATCH (plan:RoadmaintPart:Plan {name: $plan})-[:HAS_STAGE {roadmaint: true}]->(stage)
      -[:INCLUDES {roadmaint: true}]->(work)
WITH plan, work, min(stage.number) AS first, max(stage.number) AS last,
     min(stage.start_date) AS start_date, max(stage.end_date) AS end_date
OPTIONAL MATCH (plan)-[slot:SCHEDULES {roadmaint: true}]->(work)
WITH * ORDER BY first, last, work.position
RETURN work.id AS work, work.name AS name, first AS start, last AS end,
       coalesce(slot.start_date, start_date) AS start_date,
       coalesce(slot.end_date, end_date) AS end_date,
       coalesce(slot.crews, work.crews) AS crews,
       coalesce(slot.cost, work.cost) AS cost,
       COLLECT {
         MATCH (impact)-[:OF {roadmaint: true}]->(work)
         WHERE impact.part = plan.revision + '/impacts'
         RETURN impact.delay
       }[0] AS delay_alone,
       COLLECT {
         MATCH (work)-[restricts:RESTRICTS {roadmaint: true}]->(link)
         WHERE coalesce(restricts.option = slot.option, true)
         WITH link, min(restricts.position) AS position
         RETURN link.id ORDER BY position
       } AS links,
       slot.option AS option, slot.working_days AS working_days, slot.working_hours AS working_hours
