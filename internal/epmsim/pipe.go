package epmsim

import (
	"context"
	"net"
	"net/http"
	"time"
)

// ServeInMemory serves the simulator over pipes and returns a transport that
// reaches it at any http URL. Unlike a socket, a pipe lets testing/synctest
// skip through waits.
func (s *Sim) ServeInMemory() (transport *http.Transport, stop func()) {
	listener := &pipeListener{accepted: make(chan net.Conn)}
	listener.open, listener.close = context.WithCancel(context.Background())
	server := &http.Server{Handler: s, ReadHeaderTimeout: time.Hour}
	go func() { _ = server.Serve(listener) }()
	transport = &http.Transport{DialContext: listener.dial}
	return transport, func() {
		transport.CloseIdleConnections()
		_ = server.Shutdown(context.Background())
	}
}

type pipeListener struct {
	accepted chan net.Conn
	open     context.Context
	close    context.CancelFunc
}

func (l *pipeListener) dial(context.Context, string, string) (net.Conn, error) {
	client, server := net.Pipe()
	select {
	case l.accepted <- server:
		return client, nil
	case <-l.open.Done():
		return nil, net.ErrClosed
	}
}

func (l *pipeListener) Accept() (net.Conn, error) {
	select {
	case conn := <-l.accepted:
		return conn, nil
	case <-l.open.Done():
		return nil, net.ErrClosed
	}
}

func (l *pipeListener) Close() error {
	l.close()
	return nil
}

func (*pipeListener) Addr() net.Addr { return &net.UnixAddr{Name: "pipe", Net: "pipe"} }
