# terraform init passes over a pre-release, so this is always a plain x.y.z: the
# newest entry of the changelog.
VERSION ?= $(shell sed -n 's/^\#\# \([0-9][0-9.]*\).*/\1/p' CHANGELOG.md | head -n 1)

ifeq ($(OS),Windows_NT)
PLUGIN_DIR ?= $(APPDATA)/terraform.d/plugins
else
PLUGIN_DIR ?= $(HOME)/.terraform.d/plugins
endif
INSTALL_DIR = $(PLUGIN_DIR)/terraform.local/local/epm/$(VERSION)/$(shell go env GOOS)_$(shell go env GOARCH)
EXE = $(shell go env GOEXE)

BUILD = CGO_ENABLED=0 go build -trimpath -buildvcs=false -ldflags '-s -w -X main.version=$(VERSION)'
TOOL = go tool -modfile=internal/tools/go.mod
GORELEASER = go tool -modfile=internal/tools/release/go.mod goreleaser
# Without these flags, the result would depend on which other linters the machine has.
ACTIONLINT = go tool -modfile=internal/tools/actionlint/go.mod actionlint -shellcheck= -pyflakes=
TERRAFORM = $(shell go run ./internal/cmd/findterraform)
RENDER_DOCS = PATH="$$(dirname "$(TERRAFORM)"):$$PATH" TF_CLI_CONFIG_FILE=/dev/null CHECKPOINT_DISABLE=1 \
	$(TOOL) tfplugindocs generate --provider-name epm --website-source-dir internal/docs --rendered-website-dir
TESTFLAGS ?=
FUZZTIME ?= 2m
TABLES ?=
FROM =
EXAMPLE =
TO =
PLATFORMS =

.PHONY: default build install repository demo sim test test-quick testacc livetest bench fuzz lint fmt generate version package release

default: build

build:
	$(BUILD) -o terraform-provider-epm$(EXE) .

install:
	$(BUILD) -o "$(INSTALL_DIR)/terraform-provider-epm_v$(VERSION)$(EXE)" .
	@echo 'Installed terraform.local/local/epm $(VERSION). Run "terraform init" in your own folder.'

# Sets up a pipeline's repository in the folder TO, or upgrades the one that is there.
# PLATFORMS adds builds for colleagues, such as PLATFORMS="darwin_arm64 linux_arm64".
repository: export REPOSITORY_EXAMPLE = $(value EXAMPLE)
repository: export REPOSITORY_FOLDER = $(value TO)
repository: export REPOSITORY_PLATFORMS = $(value PLATFORMS)
repository:
	@go run ./internal/cmd/repository -version "$(VERSION)" -example "$$REPOSITORY_EXAMPLE" -to "$$REPOSITORY_FOLDER" -platforms "$$REPOSITORY_PLATFORMS"

demo:
	@go run ./internal/cmd/demo

# FROM names an access file. It goes through the environment, so that its path stays text.
sim: export SIM_FROM = $(value FROM)
sim:
	@go run ./internal/cmd/sim "$$SIM_FROM"

# On a small machine with no build cache, the packages compete for the cores and
# one can come near the default limit of ten minutes.
test:
	go test -count=1 -timeout 30m $(TESTFLAGS) ./...

# A package needs the CLI if it, or its tests, import the sandbox. The property tests
# make much garbage, so collecting it less often saves time.
test-quick:
	GOGC=800 go test -count=1 $(TESTFLAGS) $$(go list -f '{{.ImportPath}} {{.Imports}} {{.TestImports}} {{.XTestImports}}' ./... | grep -v internal/sandbox | cut -d ' ' -f 1)

# make test already runs the tests that drive the real CLI.
testacc: test

# Checks the provider on the environment that EPM_URL names. make test runs the same
# suite against the simulator.
livetest:
	@go run ./internal/cmd/livetest

# TABLES names the tables to print, such as TABLES="access leavers". All take about an hour.
bench:
	@go run ./internal/cmd/bench $(TABLES)

fuzz:
	go test -run '^$$' -fuzz FuzzLogins -fuzztime $(FUZZTIME) -fuzzminimizetime 20x ./internal/peoplecsv

lint:
	go build ./...
	go vet ./...
	go mod tidy -diff
	$(TOOL) golangci-lint run
	$(ACTIONLINT) .github/workflows/*.yml examples/pipeline/epm.yml
	"$(TERRAFORM)" fmt -check -diff -recursive examples
	rm -rf .docs-check
	$(RENDER_DOCS) .docs-check
	diff -ru docs .docs-check || { echo 'docs/ is stale: run "make generate".'; exit 1; }
	rm -rf .docs-check

fmt:
	$(TOOL) golangci-lint fmt
	"$(TERRAFORM)" fmt -recursive examples

generate:
	rm -rf docs
	$(RENDER_DOCS) docs

version:
	@echo $(VERSION)

package:
	VERSION=$(VERSION) $(GORELEASER) release --snapshot --clean --skip=sign

release:
	$(GORELEASER) release --clean
