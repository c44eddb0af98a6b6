// The server's version; the store's format, which is null until the store is set up; and whether a
// release that knew no `outdated` has left a plan without it, or with a wrong one.
CALL dbms.components() YIELD name, versions
WHERE name = 'Neo4j Kernel'
OPTIONAL MATCH (store:RoadmaintStore)
RETURN versions[0] AS server, store.format AS format, EXISTS {
  MATCH (plan:RoadmaintPart:Plan)
  WHERE plan.outdated IS NULL OR plan.outdated = EXISTS {
    MATCH (:RoadmaintPart {revision: plan.works_revision, phase: 'current'})
  }
} AS unmarked
