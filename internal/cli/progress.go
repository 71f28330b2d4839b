package cli

import (
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
)

// showProgress draws a bar on a terminal, once the work has taken long enough
// to need one. A share below 0 is unknown. The function returned erases the bar for good.
func (c *console) showProgress(what string, share func() float64) (stop func()) {
	if !isTerminal(c.err) {
		return func() {}
	}
	const steps = 10_000
	quit, gone := make(chan struct{}), make(chan struct{})
	go func() {
		defer close(gone)
		var bar *progressbar.ProgressBar
		var firstSeen time.Time
		firstDone := 0 // a resumed study does not begin at 0
		for wait := 700 * time.Millisecond; ; wait = 200 * time.Millisecond {
			select {
			case <-quit:
				if bar != nil {
					_ = bar.Clear() // a bar that cannot be drawn does no harm, here or below
					_ = bar.Exit()
				}
				return
			case <-time.After(wait):
			}
			done, total := int(share()*(steps-1)), steps
			if done < 0 {
				done, total = 0, -1
			}
			if bar == nil {
				bar = progressbar.NewOptions(total, progressbar.OptionSetWriter(c.err), progressbar.OptionSetDescription(what),
					progressbar.OptionSetWidth(30), progressbar.OptionSetSpinnerChangeInterval(0), progressbar.OptionSetRenderBlankState(true),
					progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false), progressbar.OptionShowDescriptionAtLineEnd())
				firstSeen, firstDone = time.Now(), done
			} else if done > firstDone {
				left := time.Duration(float64(time.Since(firstSeen)) * float64(steps-done) / float64(done-firstDone))
				bar.Describe(what + ", " + (left + time.Second).Truncate(time.Second).String() + " left")
			}
			_ = bar.Set(done)
		}
	}()
	return sync.OnceFunc(func() {
		close(quit)
		<-gone
	})
}
