package ir

// A Plant is the fixed description of a reliability model.
type Plant struct{}
