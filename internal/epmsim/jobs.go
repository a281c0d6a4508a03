package epmsim

import (
	"encoding/csv"
	"fmt"
	"strconv"
	"strings"
	"time"
)

// Job is a removal that the simulator accepted, under either API version.
type Job struct {
	ID         string
	Group      string
	Logins     []string // For a v1 job, known once it has read its file.
	File       string
	Content    string // Of the file.
	Start, End time.Time
}

type job struct {
	Job
	ended, forgotten bool

	refusal   string // Why the job failed as a whole.
	processed int
	failures  []failure
}

type failure struct{ login, reason string }

const firstJobID = 4711

// SetJobTime sets how long each new job takes.
func (s *Sim) SetJobTime(d time.Duration) {
	defer s.lock()()
	s.jobTime = d
}

// Jobs returns every job so far, oldest first.
func (s *Sim) Jobs() []Job {
	defer s.lock()()
	var jobs []Job
	for _, j := range s.jobs {
		jobs = append(jobs, j.Job)
	}
	return jobs
}

// ForgetJobs drops the running jobs undone, as maintenance may.
func (s *Sim) ForgetJobs() {
	defer s.lock()()
	for _, j := range s.jobs {
		if !j.ended {
			j.ended, j.forgotten, j.End = true, true, time.Now()
		}
	}
}

func (s *Sim) startJob(spec Job) *job {
	spec.ID = strconv.Itoa(firstJobID + len(s.jobs))
	spec.Start = time.Now()
	spec.End = spec.Start.Add(s.jobTime)
	j := &job{Job: spec}
	s.jobs = append(s.jobs, j)
	return j
}

// await lets other requests through while the job runs.
func (s *Sim) await(j *job) {
	s.mu.Unlock()
	time.Sleep(time.Until(j.End))
	s.lock()
}

const busyMessage = "Another job is in progress."

func (s *Sim) tooBusy() bool {
	return s.quirks.OneJobAtATime && len(s.jobs) > 0 && !s.jobs[len(s.jobs)-1].ended
}

func (s *Sim) endDueJobs() {
	now := time.Now()
	for _, j := range s.jobs {
		if !j.ended && !now.Before(j.End) {
			j.ended = true
			s.run(j)
		}
	}
}

// run reads the file at the last moment, to catch a client that deletes it early.
func (s *Sim) run(j *job) {
	if j.File != "" {
		j.refusal = s.readLogins(j)
	}
	if j.refusal == "" {
		j.refusal = s.groupRefusal(j.Group)
	}
	if j.refusal != "" {
		return
	}
	for _, login := range j.Logins {
		if s.quirks.RowLimit > 0 && j.processed == s.quirks.RowLimit {
			break
		}
		j.processed++
		if reason := s.removeMember(s.groups[fold(j.Group)], login, j.End); reason != "" {
			j.failures = append(j.failures, failure{login, reason})
		}
	}
}

func (s *Sim) readLogins(j *job) (refusal string) {
	content, exists := s.files[j.File]
	if !exists {
		return fmt.Sprintf("Failed to remove users. Input file %s is not found. Specify a valid file name.", j.File)
	}
	j.Content = string(content)
	lines := strings.Split(strings.TrimSuffix(strings.ReplaceAll(j.Content, "\r\n", "\n"), "\n"), "\n")
	if lines[0] != "User Login" {
		return "Failed to remove users. The file's header is not valid."
	}
	for _, line := range lines[1:] {
		if s.quirks.LiteralQuotes {
			j.Logins = append(j.Logins, line)
			continue
		}
		cells, err := csv.NewReader(strings.NewReader(line)).Read()
		if err != nil || len(cells) != 1 {
			return "Failed to remove users. The file has a row that is not valid."
		}
		j.Logins = append(j.Logins, cells[0])
	}
	return ""
}

func (s *Sim) groupRefusal(name string) string {
	switch g := s.groups[fold(name)]; {
	case g == nil:
		return fmt.Sprintf("Failed to remove users from group. Group %s does not exist. Provide a valid groupname.", name)
	case g.kind != "EPM":
		return fmt.Sprintf("Failed to remove users from group. Group %s cannot be edited.", name)
	}
	return ""
}

func (s *Sim) removeMember(g *group, login string, at time.Time) (reason string) {
	key := fold(login)
	switch user, exists := s.users[key]; {
	case !exists:
		return fmt.Sprintf("User %s is not found. Verify that the user exists.", login)
	case !user.Roles.predefined():
		return fmt.Sprintf("User %s has no predefined role.", login)
	case !g.members[key] && s.quirks.NonMemberFails:
		return fmt.Sprintf("User %s is not in the group.", login)
	case g.members[key] && !user.Sticky:
		delete(g.members, key)
		g.removedAt[key] = at
	}
	return ""
}

func (s *Sim) statusOf(j *job) int {
	if s.quirks.AllFailedIsStatusOne && j.processed > 0 && len(j.failures) == j.processed {
		return 1
	}
	return 0
}

func (s *Sim) listedFailures(j *job) []failure {
	if s.quirks.OmitFailedItems {
		return nil
	}
	return j.failures
}
