// The head of a part that is about to be written. It has no public label yet.
CREATE (:Roadmaint:RoadmaintPart {
  revision: $revision, phase: 'staging', writer: $writer, touched: timestamp()
})
