// Each work's place in a plan.
MATCH (:RoadmaintPart {revision: $revision})-[slot:SCHEDULES {roadmaint: true}]->(work)
WITH slot, work ORDER BY slot.start, work.position
RETURN properties(slot) AS slot, work.id AS work, work.name AS name
