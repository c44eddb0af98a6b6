// The works that a plan takes from their bookings.
//
// $plan (plan): the plan's name
MATCH (:RoadmaintPart:Plan {name: $plan})-[slot:SCHEDULES {roadmaint: true, moved: true}]->(work)
RETURN work.id AS work, work.name AS name, slot.booked_start AS from_stage, slot.start AS to_stage,
       slot.booked_date AS from_date, slot.start_date AS to_date, slot.forced_by AS forced_by
ORDER BY from_stage, work
