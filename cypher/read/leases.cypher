// The parts whose writers are alive. A writer keeps a transaction open, tagged with the part's
// revision, and the server ends it as soon as the writer's connection drops.
SHOW TRANSACTIONS YIELD metaData
WHERE metaData.roadmaint_lease IS NOT NULL
RETURN metaData.roadmaint_lease AS revision
