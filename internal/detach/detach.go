// Package detach lets a caller stop waiting for work that cannot be interrupted,
// such as one operation of math/big.
//
// A function goes in, and whether it finished comes out. Work that is abandoned
// runs on to its end, so it must write only what its caller then never reads.
package detach

// Run waits for work, or until done is closed. It passes on a panic of the work.
func Run(done <-chan struct{}, work func()) (finished bool) {
	ended := make(chan any, 1)
	go func() {
		defer func() { ended <- recover() }()
		work()
	}()
	select {
	case <-done:
		return false
	case failure := <-ended:
		if failure != nil {
			panic(failure)
		}
		return true
	}
}
