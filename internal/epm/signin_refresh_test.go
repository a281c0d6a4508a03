package epm_test

import (
	"context"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"
	"time"

	"terraform-provider-epm/internal/epm"
	"terraform-provider-epm/internal/epmsim"
)

// refreshGrant signs in from a file with the given name, which it does not write.
func (w *world) refreshGrant(name string) (file, token string) {
	w.sim.SetOAuthClient(epmsim.OAuthClient{ID: "public"})
	file = filepath.Join(w.TempDir(), name)
	w.config.Credentials = epm.RefreshGrant{Client: epm.OAuthClient{TokenURL: tokenURL, ID: "public"}, File: file}
	return file, w.sim.NewRefreshToken("public", epmsim.SampleUsername)
}

func (w world) must(err error) {
	w.Helper()
	if err != nil {
		w.Fatal(err)
	}
}

func TestPastedTokenIsReplacedByTheNext(t *testing.T) {
	for _, save := range []func(token string) string{
		func(token string) string { return token },
		func(token string) string { return "\ufeff \"" + token + "\"\r\n\r\n" },
		func(token string) string {
			return "\xff\xfe" + strings.Join(strings.Split(token+"\r\n", ""), "\x00") + "\x00"
		},
	} {
		inWorld(t, func(w world) {
			file, token := w.refreshGrant("token")
			w.must(os.WriteFile(file, []byte(save(token)), 0o644))
			w.must(w.list())
			secrets := w.sim.Secrets()
			if content, _ := os.ReadFile(file); string(content) != secrets[len(secrets)-1]+"\n" {
				w.Errorf("file = %q", content)
			}
			if info, _ := os.Stat(file); runtime.GOOS != "windows" && info.Mode().Perm() != 0o600 {
				w.Errorf("mode = %s", info.Mode())
			}
			w.must(w.list())
		})
	}
}

func TestClientsThatShareAFileThroughALinkAllSucceed(t *testing.T) {
	inWorld(t, func(w world) {
		file, token := w.refreshGrant("token")
		direct := w
		link, _ := w.refreshGrant("link")
		w.must(os.WriteFile(file, []byte(token), 0o600))
		w.must(os.Symlink(file, link))
		w.sim.Inject(epmsim.Fault{Call: epmsim.Token, Before: func() { time.Sleep(time.Second) }})
		var wg sync.WaitGroup
		for _, client := range []world{w, direct, w, direct} {
			wg.Go(func() {
				if err := client.list(); err != nil {
					w.Error(err)
				}
			})
		}
		wg.Wait()
		w.wantRequests(epmsim.Token, 4)
	})
}

func TestTokenIsNotSpentIfTheFileCannotBeReplaced(t *testing.T) {
	inWorld(t, func(w world) {
		// No longer name fits beside this one, which stops root as well as others.
		file, token := w.refreshGrant(strings.Repeat("n", 250))
		w.must(os.WriteFile(file, []byte(token), 0o600))
		wantError(w, w.list(), epm.BadTokenFile, "its token was not spent")
		w.wantRequests(epmsim.Token, 0)
	})
}

func TestInterruptDoesNotLoseTheNextToken(t *testing.T) {
	inWorld(t, func(w world) {
		file, token := w.refreshGrant("token")
		w.must(os.WriteFile(file, []byte(token), 0o600))
		ctx, interrupt := context.WithCancel(w.Context())
		w.sim.Inject(epmsim.Fault{Call: epmsim.Token, Times: 1, Before: func() {
			interrupt()
			time.Sleep(time.Second)
		}})
		_, err := epm.NewClient(w.config).Groups(ctx)
		wantError(w, err, 0, "interrupted")
		time.Sleep(time.Minute)
		w.must(w.list())
	})
}

func TestSpentTokenIsRecognised(t *testing.T) {
	inWorld(t, func(w world) {
		file, token := w.refreshGrant("token")
		w.must(os.WriteFile(file, []byte(token), 0o600))
		w.must(w.list())
		w.must(os.WriteFile(file, []byte(token), 0o600))
		wantError(w, w.list(), epm.BadRefreshToken, "already been consumed")
	})
}

func TestFileWithoutATokenIsLeftAlone(t *testing.T) {
	for content, want := range map[string]string{"\n": "is empty", "null\n": "had no token", `{"refresh_token":"abc"}`: "token alone", "one\ntwo": "token alone"} {
		inWorld(t, func(w world) {
			file, _ := w.refreshGrant("token")
			w.must(os.WriteFile(file, []byte(content), 0o600))
			wantError(w, w.list(), epm.BadTokenFile, want)
			if after, _ := os.ReadFile(file); string(after) != content {
				w.Errorf("file = %q", after)
			}
		})
	}
}

func TestTokenGivenInPlaceOfAPathIsNotShown(t *testing.T) {
	inWorld(t, func(w world) {
		w.refreshGrant("AQIDBA-token")
		err := w.list()
		wantError(w, err, epm.BadTokenFile, "does not exist")
		if strings.Contains(err.Error(), "AQIDBA") {
			w.Error(err)
		}
	})
}
