// In which periods each stage's delay falls.
//
// $plan (plan): the plan's name
MATCH (:RoadmaintPart:Plan {name: $plan})-[:HAS_STAGE {roadmaint: true}]->(stage)
      -[part:DELAY_IN {roadmaint: true}]->(period)
WITH stage, part, period ORDER BY stage.number, part.position
RETURN stage.number AS stage, period.name AS period, part.hours AS hours, part.delay AS delay
