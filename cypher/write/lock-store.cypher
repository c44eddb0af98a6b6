// Writing to the store's node locks it until the transaction ends, so whatever publishes, retires
// or deletes takes its turn. The first call records the format.
MERGE (store:RoadmaintStore {id: 1})
ON CREATE SET store:Roadmaint, store.format = $format
SET store.touched = timestamp()
