package machine

// rateWindow is the least time, in seconds, over which a rate is taken.
const rateWindow = 2

// A rateMeter tells the recent states per second, which fall as a model outgrows the caches.
type rateMeter struct{ older, newer reading }

type reading struct {
	states  int64
	seconds float64
}

// rate returns 0 until a window has passed.
func (m *rateMeter) rate(now reading) int64 {
	if now.seconds-m.newer.seconds >= rateWindow {
		m.older, m.newer = m.newer, now
	}
	if m.newer.seconds == 0 {
		return 0
	}
	return int64(float64(max(now.states-m.older.states, 0)) / (now.seconds - m.older.seconds))
}
