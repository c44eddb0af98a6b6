// Keeps what `why` found for one work of a plan, in place of any earlier answer. Needs the lock.
MATCH (plan:RoadmaintPart:Plan {revision: $revision})-[:SCHEDULES {roadmaint: true}]->(work {id: $work})
CALL (plan, work) {
  MATCH (plan)-[:HAS_ALTERNATIVE {roadmaint: true}]->(old)-[:OF {roadmaint: true}]->(work)
  MATCH (old)-[ours {roadmaint: true}]-()
  DELETE ours
  WITH DISTINCT old
  REMOVE old:Alternative
  WITH old WHERE NOT EXISTS { (old)--() }
  DELETE old
}
UNWIND $rows AS row
CREATE (plan)-[:HAS_ALTERNATIVE {roadmaint: true}]->(new:Roadmaint:Alternative)
       -[:OF {roadmaint: true}]->(work)
SET new = row, new.part = $revision + '/alternatives', new.plan = plan.name,
    new.network = plan.network, new.work = work.id
