package epmsim

import (
	"encoding/csv"
	"fmt"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// Job is a write of logins that the simulator accepted, be it synchronous or not.
type Job struct {
	ID         string
	Call       Call
	Target     string   // The group or role.
	Logins     []string // For a v1 job, known once it has read its file.
	Failed     []string // The logins whose record failed.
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
		shown := j.Job
		for _, failed := range j.failures {
			shown.Failed = append(shown.Failed, failed.login)
		}
		jobs = append(jobs, shown)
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
		j.refusal = s.targetRefusal(j.Call, j.Target)
	}
	if j.refusal != "" {
		return
	}
	for _, login := range j.Logins {
		if s.quirks.RowLimit > 0 && j.processed == s.quirks.RowLimit {
			break
		}
		j.processed++
		if reason := s.carryOut(j, login); reason != "" {
			j.failures = append(j.failures, failure{login, reason})
		}
	}
}

func (s *Sim) readLogins(j *job) (refusal string) {
	content, exists := s.files[j.File]
	if !exists {
		return fmt.Sprintf("Failed to remove users. Input file %s is not found. Specify a valid file name.", j.File)
	}
	if !utf8.Valid(content) {
		content, _ = charmap.Windows1252.NewDecoder().Bytes(content) // Every byte decodes.
	}
	j.Content = string(content)
	lines := strings.Split(strings.TrimSuffix(strings.ReplaceAll(j.Content, "\r\n", "\n"), "\n"), "\n")
	if lines[0] != "User Login" {
		return "Failed to remove users. The file's header is not valid."
	}
	for _, line := range lines[1:] {
		if s.quirks.CommaEndsLogin {
			line, _, _ = strings.Cut(strings.Trim(line, `"`), ",")
		}
		if s.quirks.LiteralQuotes || s.quirks.CommaEndsLogin {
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

func (s *Sim) targetRefusal(call Call, name string) string {
	switch {
	case call == AddUsers:
		return s.groupRefusal("add users to group", name)
	case !call.isRoleCall():
		return s.groupRefusal("remove users from group", name)
	case s.roles[fold(name)] == nil:
		return fmt.Sprintf("Failed to %s role. Role %s does not exist.", call, name)
	}
	return ""
}

func (s *Sim) groupRefusal(action, name string) string {
	switch g := s.group(name); {
	case g == nil:
		return fmt.Sprintf("Failed to %s. Group %s does not exist. Provide a valid groupname.", action, name)
	case g.kind != epmType:
		return fmt.Sprintf("Failed to %s. Group %s cannot be edited.", action, name)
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
