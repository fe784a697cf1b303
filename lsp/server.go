package lsp

import (
	"bufio"
	"context"
	"errors"
	"io"
	"os"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
	"go.uber.org/zap"

	"maudelens/analysis"
	"maudelens/internal/worker"
)

// Options are the settings of Serve.
type Options struct {
	Version string
	Log     *zap.Logger // nil discards the log
	// Worker is the command line of a process that calls Work.
	Worker []string
}

// ErrNoShutdown says that the client went away without asking the server to shut down.
var ErrNoShutdown = errors.New("the client left without a shutdown request")

// The phases of a connection.
const (
	starting int32 = iota
	serving
	shutDown
)

// pollInterval is how often the server looks at what no client reports: files
// outside its watch, and its own death.
const pollInterval = time.Second

// ballast is memory that is never touched. It spaces out the collections of a
// small heap, which would otherwise slow one keystroke in fifteen, and unlike a
// higher GOGC it does not multiply a large one.
var ballast = sync.OnceValue(func() []byte { return make([]byte, 64<<20) })

type server struct {
	options Options
	log     *zap.Logger
	conn    jsonrpc2.Conn
	ctx     context.Context // ends with the connection
	stop    context.CancelFunc
	phase   atomic.Int32
	client  client // fixed once initialize has returned

	session  *analysis.Session
	analyses analyses
	disk     disk
	library  libraryCopy
	results  resultStore
	history  history
	tasks    tasks
	listed   sync.Map // the paths whose properties the client has asked for
	graphs   graphs
	progress progressTokens
	pending  sync.Map // of the id of a request being answered, to its context.CancelFunc
	workers  *worker.Pool

	changing sync.Mutex
	current  atomic.Pointer[workspace]
	wake     chan struct{} // asks the publisher for a pass

	configurations  atomic.Int64 // counts requests for settings; only the last answer applies
	lensesUnfetched atomic.Bool  // the client has not yet acted on the last refresh of lenses
}

// Serve answers one client until it leaves or ctx ends. No child process is left
// when it returns, but a read of in may still be pending.
func Serve(ctx context.Context, in io.Reader, out io.Writer, options Options) error {
	s := &server{options: options, log: options.Log, session: analysis.NewSession(), wake: make(chan struct{}, 1)}
	s.session.Partial = true
	if s.log == nil {
		s.log = zap.NewNop()
	}
	s.ctx, s.stop = context.WithCancel(ctx)
	defer s.stop()
	defer s.session.Close()
	s.workers = worker.NewPool(options.Worker, worker.MachineCapacity())
	defer s.workers.Close()
	s.results.changed = s.republish
	ballast()

	transport := &stream{in: bufio.NewReader(in), out: out, log: s.log, ended: s.stop}
	s.conn = jsonrpc2.NewConn(transport, jsonrpc2.WithCodec(codec{}))
	s.conn.Go(s.ctx, s.dispatch)

	<-s.ctx.Done()
	if s.phase.Load() != shutDown && ctx.Err() == nil {
		return ErrNoShutdown
	}
	return nil
}

func (s *server) initialize(data []byte) (*protocol.InitializeResult, error) {
	if s.phase.Load() != starting {
		return nil, jsonrpc2.NewError(jsonrpc2.InvalidRequest, "the server is already initialised")
	}
	params, err := decode[protocol.InitializeParams](data)
	if err != nil {
		return nil, err
	}
	s.client = describeClient(params, s.log)
	roots := rootsOf(params)
	s.current.Store(newWorkspace(s, state{roots: roots, settings: s.client.settings, index: newIndex(roots)}))
	s.phase.Store(serving)

	s.spawn("publishing", (&publisher{server: s}).run)
	s.spawn("polling", func() { s.poll(params.ProcessID) })

	return &protocol.InitializeResult{
		ServerInfo:   protocol.ServerInfo{Name: "maudelens", Version: protocol.NewOptional(s.options.Version)},
		Capabilities: capabilities(&s.client),
	}, nil
}

func initialized(s *server, _ *struct{}) {
	s.fetchSettings()
	s.spawn("watching files", s.watchFiles)
}

func (s *server) poll(editor *int32) {
	// An editor that is not visible at the start lives in another process namespace.
	watched := editor != nil && *editor > 0 && alive(int(*editor))
	ticker := time.NewTicker(pollInterval)
	defer ticker.Stop()
	for tick := 0; ; tick++ {
		select {
		case <-s.ctx.Done():
			return
		case <-ticker.C:
		}
		if watched && !alive(int(*editor)) {
			s.stop()
		}
		if w := s.current.Load(); w.index.outdated(tick) || s.lostListedFile() {
			s.rescan()
		} else if w.outdated(true) {
			s.change(func(*state) {})
		}
	}
}

// alive reports whether a process exists. Windows tells in FindProcess, and Unix in Signal.
func alive(pid int) bool {
	process, err := os.FindProcess(pid)
	if err != nil {
		return false
	}
	defer func() { _ = process.Release() }()
	return !errors.Is(process.Signal(syscall.Signal(0)), os.ErrProcessDone)
}
