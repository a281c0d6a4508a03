package epmsim

import (
	"maps"
	"net/http"
	"slices"
)

// Files returns the names of the stored files, sorted.
func (s *Sim) Files() []string {
	defer s.lock()()
	return slices.Sorted(maps.Keys(s.files))
}

func (s *Sim) upload(w http.ResponseWriter, r *http.Request, body []byte) {
	name := r.PathValue("name")
	if _, taken := s.files[name]; taken {
		s.writeV1(w, r, 1, "File already exists or upload is in progress", nil)
		return
	}
	s.files[name] = body
	s.writeV1(w, r, 0, "", nil)
}

func (s *Sim) deleteFile(w http.ResponseWriter, r *http.Request, _ []byte) {
	name := r.PathValue("name")
	if _, exists := s.files[name]; !exists {
		s.writeV1(w, r, 8, "There is no file named "+name+".", nil)
		return
	}
	delete(s.files, name)
	s.writeV1(w, r, 0, "", nil)
}
