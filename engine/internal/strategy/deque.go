package strategy

// A deque is a ring of processes.
type deque struct {
	ring        []process
	start, size int
}

func (d *deque) push(p process) {
	d.reserve()
	d.ring[(d.start+d.size)&(len(d.ring)-1)] = p
	d.size++
}

func (d *deque) pushOldest(p process) {
	d.reserve()
	d.start = (d.start - 1) & (len(d.ring) - 1)
	d.ring[d.start] = p
	d.size++
}

func (d *deque) reserve() {
	if d.size == len(d.ring) {
		ring := make([]process, max(16, 2*d.size))
		n := copy(ring, d.ring[d.start:])
		copy(ring[n:], d.ring[:d.start])
		d.ring, d.start = ring, 0
	}
}

func (d *deque) popOldest() process {
	p := d.ring[d.start]
	d.start, d.size = (d.start+1)&(len(d.ring)-1), d.size-1
	return p
}

func (d *deque) popNewest() process {
	d.size--
	return d.ring[(d.start+d.size)&(len(d.ring)-1)]
}

func (d *deque) any(test func(process) bool) bool {
	for i := range d.size {
		if test(d.ring[(d.start+i)&(len(d.ring)-1)]) {
			return true
		}
	}
	return false
}
