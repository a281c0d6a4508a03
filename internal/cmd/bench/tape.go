package main

import (
	"bytes"
	"io"
	"net/http"
	"sync"
)

// tape records the replies to each request in order, and plays them again once it
// is rewound. That leaves the simulator's work out of a measurement.
type tape struct {
	mu       sync.Mutex
	replies  map[string][][]byte
	position map[string]int
}

func newTape() *tape { return &tape{replies: map[string][][]byte{}, position: map[string]int{}} }

func (t *tape) rewind() { clear(t.position) }

func (t *tape) RoundTrip(req *http.Request) (*http.Response, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	body, err := io.ReadAll(req.Body)
	if err != nil {
		return nil, err
	}
	key := req.URL.Path + string(body)
	if t.position[key] == len(t.replies[key]) {
		req.Body = io.NopCloser(bytes.NewReader(body))
		resp, err := http.DefaultTransport.RoundTrip(req)
		if err != nil {
			return nil, err
		}
		defer resp.Body.Close()
		reply, err := io.ReadAll(resp.Body)
		if err != nil {
			return nil, err
		}
		t.replies[key] = append(t.replies[key], reply)
	}
	t.position[key]++
	return &http.Response{StatusCode: http.StatusOK, Body: io.NopCloser(bytes.NewReader(t.replies[key][t.position[key]-1]))}, nil
}
