package terminal

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// headroom is how much a small heap may grow between collections. Go's default lets it only double, and collecting
// that often takes a fifth of the time on an archive of small files.
const headroom = 72 << 20

// leastHeadroom is what a heap gets that holds next to nothing, as on a night when nothing has changed.
const leastHeadroom = 24 << 20

// roomyHeap is the size beyond which a heap gets no headroom, only its least growth. That keeps an archive in three
// formats under 300 MB.
const roomyHeap = 180 << 20

// paceCollector sets the collector's pace from the live heap, now and after every collection, unless GOGC sets it.
func paceCollector() {
	if os.Getenv("GOGC") != "" {
		return
	}
	const smallestHeap = 4 << 20 // that the runtime reckons with
	const leastPercent = 30
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	heap := max(int64(live[0].Value.Uint64()), smallestHeap)
	growth := min(headroom, leastHeadroom+heap*3/2, roomyHeap-heap)
	percent := int(100 * growth / heap)
	debug.SetGCPercent(max(leastPercent, percent))
	garbage := new([64]byte) // the next collection finds it
	runtime.AddCleanup(garbage, func(struct{}) { paceCollector() }, struct{}{})
}
