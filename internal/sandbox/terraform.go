package sandbox

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"time"

	"github.com/gofrs/flock"
	"github.com/hashicorp/go-version"
	install "github.com/hashicorp/hc-install"
	"github.com/hashicorp/hc-install/fs"
	"github.com/hashicorp/hc-install/product"
	"github.com/hashicorp/hc-install/releases"
	"github.com/hashicorp/hc-install/src"
)

const (
	pinnedTerraform = "1.11.4"
	downloadTimeout = 10 * time.Minute // hc-install would give up after 30 s.
)

// FindTerraform prefers the CLI that TF_ACC_TERRAFORM_PATH names, such as tofu, and
// then the one on PATH. Otherwise it downloads the pinned one, once, into the
// user's cache.
func FindTerraform(ctx context.Context) (string, error) {
	if chosen := os.Getenv("TF_ACC_TERRAFORM_PATH"); chosen != "" {
		path, err := exec.LookPath(chosen)
		if err != nil {
			return "", fmt.Errorf("TF_ACC_TERRAFORM_PATH: %w", err)
		}
		return filepath.Abs(path) // It runs in other folders.
	}
	if path, err := exec.LookPath("terraform"); err == nil {
		return path, nil
	}
	cache, err := os.UserCacheDir()
	if err != nil {
		return "", err
	}
	dir := filepath.Join(cache, "terraform-provider-epm", "terraform-"+pinnedTerraform)
	if err := os.MkdirAll(dir, 0o750); err != nil {
		return "", err
	}
	// Test packages start side by side, and only one may download.
	lock := flock.New(dir + ".lock")
	if _, err := lock.TryLockContext(ctx, time.Second); err != nil {
		return "", err
	}
	defer lock.Close()
	pinned := version.Must(version.NewVersion(pinnedTerraform))
	path, err := install.NewInstaller().Ensure(ctx, []src.Source{
		&fs.ExactVersion{Product: product.Terraform, Version: pinned, ExtraPaths: []string{dir}},
		&releases.ExactVersion{Product: product.Terraform, Version: pinned, InstallDir: dir, Timeout: downloadTimeout},
	})
	if err != nil {
		return "", fmt.Errorf("terraform is not on PATH, and version %s could not be downloaded: %w", pinnedTerraform, err)
	}
	return path, nil
}
