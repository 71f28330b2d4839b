package vm

// A network keeps one working path, and searches again only when that breaks or there is none.
type network struct {
	up, onPath []bool
	from       []int32
	queue      []int
	stale      bool
}

func (w *network) connects(g *element) bool {
	if !w.stale {
		return g.up
	}
	return w.search(g.Links)
}

func (w *network) search(links [][]int) bool {
	const unreached = -1
	end := len(w.up)
	for i := range w.from {
		w.from[i], w.onPath[i] = unreached, false
	}
	w.stale, w.queue = false, append(w.queue[:0], end)
	for i := 0; i < len(w.queue); i++ {
		at := w.queue[i]
		for _, to := range links[at] {
			if to == end {
				for ; at != end; at = int(w.from[at]) {
					w.onPath[at] = true
				}
				return true
			}
			if w.up[to] && w.from[to] == unreached {
				w.from[to], w.queue = int32(at), append(w.queue, to)
			}
		}
	}
	return false
}
