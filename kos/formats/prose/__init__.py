"""Notes in prose: their kinds, topics and targets, found by a scheme's numbers and cue words."""
