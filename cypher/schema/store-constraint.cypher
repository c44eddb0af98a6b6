// One RoadmaintStore node, even when two commands set the store up at once.
CREATE CONSTRAINT roadmaint_store IF NOT EXISTS
FOR (store:RoadmaintStore) REQUIRE store.id IS UNIQUE
