// Makes sure that the server has really begun the transaction. It takes no lock.
MATCH (store:RoadmaintStore)
RETURN count(store) AS stores
