// Shuts out the releases that would misread what is being published. Needs the store's lock.
MATCH (store:RoadmaintStore)
WHERE store.format < $format
SET store.format = $format
