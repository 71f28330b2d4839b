package study

import (
	"maps"
	"slices"
)

// Gaps are what a store lacks of a plan.
type Gaps struct {
	Runs   int
	Points int   // that lack any run
	Shards []int // that lack any, among as many as were asked about
}

// Gaps finds the chunks that has denies.
func (p *Plan) Gaps(has func(ChunkID) bool, shards int) (g Gaps) {
	points, lacking := make([]bool, len(p.Points)), map[int]bool{}
	for place := range p.Chunks() {
		id := p.ChunkID(place)
		if has(id) {
			continue
		}
		if g.Runs += id.Size; !points[id.Point] {
			points[id.Point], g.Points = true, g.Points+1
		}
		if shards > 0 {
			lacking[Shard{Count: shards}.Of(id, len(p.Points))] = true
		}
	}
	g.Shards = slices.Sorted(maps.Keys(lacking))
	return g
}
