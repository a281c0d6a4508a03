package epm

import (
	"context"
	"crypto/rand"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/hashicorp/terraform-plugin-log/tflog"
)

// Deleting files is only tidying, so it gets a short time of its own, and a
// shorter one once the operation has timed out or been interrupted.
const (
	cleanUpTimeout = 30 * time.Second
	cleanUpGrace   = 2 * time.Second
)

// UndeletedFile is a file that is, or may be, left in the environment.
type UndeletedFile struct {
	Name string
	Err  error
}

func filePath(name string) string {
	return "/interop/rest/11.1.2.3.600/applicationsnapshots/" + url.PathEscape(name)
}

// upload returns the stored file's name, and the names that failed attempts may
// have taken. EPM never overwrites a file, so each attempt takes a new one.
func (c *Client) upload(ctx context.Context, content string) (stored string, doubtful []string, err error) {
	stored, err = retry(ctx, func() (string, error) {
		name := "terraform-removal-" + strings.ToLower(rand.Text()) + ".csv"
		tflog.Info(ctx, "Uploading the file", map[string]any{"file": name})
		e, err := c.attempt(ctx, request{
			call: CallUpload, method: http.MethodPost, path: filePath(name) + "/contents",
			mediaType: "application/octet-stream", body: content,
		})
		if err == nil {
			err = e.requireDone()
		}
		if err != nil {
			if attemptMayHaveActed(err) || KindOf(err) == FailedStatus {
				doubtful = append(doubtful, name)
			}
			return "", err
		}
		tflog.Info(ctx, "Uploaded the file", map[string]any{"file": name})
		return name, nil
	})
	return stored, doubtful, err
}

// deleteFiles deletes the stored file, if one is named, and the doubtful ones.
func (c *Client) deleteFiles(ctx context.Context, stored string, doubtful []string) []UndeletedFile {
	cleanUp, cancel := context.WithTimeout(context.WithoutCancel(ctx), cleanUpTimeout)
	defer cancel()
	defer context.AfterFunc(ctx, func() { time.AfterFunc(cleanUpGrace, cancel) })()

	names := doubtful
	if stored != "" {
		names = append([]string{stored}, doubtful...)
	}
	var undeleted []UndeletedFile
	for _, name := range names {
		if err := c.DeleteFile(cleanUp, name, name == stored); err != nil {
			undeleted = append(undeleted, UndeletedFile{name, err})
		}
	}
	return undeleted
}

// DeleteFile deletes an uploaded file. Unless it is known to exist, a refusal means
// that it does not.
func (c *Client) DeleteFile(ctx context.Context, name string, exists bool) error {
	var deletion CallResult
	e, err := c.doWrite(ctx, request{call: CallDelete, method: http.MethodDelete, path: filePath(name)}, &deletion)
	if err != nil {
		return err
	}
	// A missing file is a failure with no code of its own.
	if e.failed() && (!exists || deletion.Repeated) {
		return nil
	}
	if err := e.requireDone(); err != nil {
		return err
	}
	tflog.Info(ctx, "Deleted the file", map[string]any{"file": name})
	return nil
}
