package space

import (
	"encoding/binary"
	"sync"

	"maudelens/engine/internal/logic/accept"
)

// markSets interns the lists of marks on edges. The empty list is number 0.
type markSets struct {
	sets    Array[[]accept.Mark]
	mu      sync.Mutex
	numbers map[string]uint32
}

// A markCache spares one worker the lock for the lists that it has met.
type markCache struct {
	key     []byte
	numbers map[string]uint32
}

func (m *markSets) number(marks []accept.Mark, cache *markCache) uint32 {
	if len(marks) == 0 {
		return 0
	}
	cache.key = cache.key[:0]
	for _, mark := range marks {
		var granted byte
		if mark.Granted {
			granted = 1
		}
		cache.key = append(binary.LittleEndian.AppendUint64(cache.key, mark.Pair), granted)
	}
	if number, ok := cache.numbers[string(cache.key)]; ok {
		return number
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	key := string(cache.key)
	if m.numbers[key] == 0 {
		m.numbers[key] = uint32(len(m.numbers) + 1)
		*m.sets.At(uint64(m.numbers[key])) = marks
	}
	cache.numbers[key] = m.numbers[key]
	return m.numbers[key]
}
