package recipes_test

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"terraform-provider-epm/internal/clitest"
)

// pageTests has a test for each page that has a shell block or a Terraform block. Each test must
// account for every such block, in the page's order.
var pageTests = map[string]func(*page){
	"README.md":                            followReadme,
	"docs/guides/assumptions.md":           followAssumptions,
	"docs/guides/auditing.md":              followAuditing,
	"docs/guides/epm-automate.md":          followEPMAutomate,
	"docs/guides/installing.md":            followInstalling,
	"docs/guides/managing-access.md":       followManagingAccess,
	"docs/guides/memberships-and-roles.md": followMembershipsAndRoles,
	"docs/guides/offboarding.md":           followOffboarding,
	"docs/guides/organisation.md":          followOrganisation,
	"docs/guides/performance.md":           followPerformance,
	"docs/guides/pull-requests.md":         followPullRequests,
	"docs/guides/removals-runbook.md":      followRemovalsRunbook,
	"docs/guides/signing-in.md":            followSigningIn,
}

func TestEveryBlockOfTheManualIsRunAsItIsPrinted(t *testing.T) {
	t.Parallel()
	guides, err := filepath.Glob(filepath.Join(clitest.Box.Checkout, "docs", "guides", "*.md"))
	if err != nil || len(guides) == 0 {
		t.Fatalf("%d guides: %v", len(guides), err)
	}
	names := []string{"README.md"}
	for _, guide := range guides {
		names = append(names, "docs/guides/"+filepath.Base(guide))
	}
	for _, name := range names {
		t.Run(filepath.Base(name), func(t *testing.T) {
			c := newCLI(t)
			c.useTools()
			c.Env = append(c.Env, "TF_CLI_ARGS=-no-color", "TF_CLI_ARGS_apply=-auto-approve") // The reader answers yes.
			p := &page{cli: c, blocks: blocksOf(c.FromCheckout(name))}
			if follow := pageTests[name]; follow != nil {
				follow(p)
			}
			for _, left := range p.blocks {
				t.Errorf("no test runs this block, or lists it as needing a real service:\n%s", left.text)
			}
		})
	}
}

type block struct{ language, text string }

var fenced = regexp.MustCompile("(?ms)^( *)```(\\w*)\n(.*?)^ *```$")

// blocksOf leaves out only what nobody can run, so a block in a new language needs a test too.
func blocksOf(markdown string) []block {
	var blocks []block
	for _, parts := range fenced.FindAllStringSubmatch(markdown, -1) {
		indent, language := parts[1], parts[2]
		if slices.Contains([]string{"text", "json"}, language) {
			continue
		}
		var text strings.Builder
		for line := range strings.Lines(parts[3]) {
			text.WriteString(strings.TrimPrefix(line, indent))
		}
		blocks = append(blocks, block{language: strings.Replace(language, "hcl", "terraform", 1), text: text.String()})
	}
	return blocks
}

// page is a reader, with the blocks that are still ahead.
type page struct {
	*cli
	blocks []block
}

func (p *page) next(language string) string {
	p.Helper()
	if len(p.blocks) == 0 || p.blocks[0].language != language {
		p.Fatalf("want a %s block, and the page goes on with %q", language, p.blocks)
	}
	text := p.blocks[0].text
	p.blocks = p.blocks[1:]
	return text
}

// run runs the next block, in which every command must succeed.
func (p *page) run() clitest.Output {
	p.Helper()
	return p.shell(0, "-e", "-o", "pipefail", "-c", p.next("shell"))
}

// needsRealService lists the next block as one that no test can run.
func (p *page) needsRealService(service, language, holds string) {
	p.Helper()
	if text := p.next(language); !strings.Contains(text, holds) {
		p.Fatalf("the block that needs %s lacks %q:\n%s", service, holds, text)
	}
}

// applyDiff makes the next block's change in a file.
func (p *page) applyDiff(name string) {
	p.Helper()
	lost := ""
	for line := range strings.Lines(p.next("diff")) {
		row := strings.TrimSuffix(line[1:], "\n")
		switch {
		case strings.HasPrefix(line, "-User Login"):
			lost = row
		case strings.HasPrefix(line, "+User Login"):
			p.Edit(name, lost, row)
		case line[0] == '-':
			p.Edit(name, row+"\n", "")
		case line[0] == '+':
			p.AddRow(name, row)
		}
	}
}

// enterClone moves to a copy of the project, so that a command can make a folder beside it.
func (c *cli) enterClone() {
	c.Helper()
	c.Dir = filepath.Join(c.TempDir(), "clone")
	for _, folder := range []string{"internal", "examples"} {
		c.Must(os.CopyFS(filepath.Join(c.Dir, folder), os.DirFS(filepath.Join(clitest.Box.Checkout, folder))))
	}
	for _, name := range []string{"GNUmakefile", "CHANGELOG.md", "go.mod", "go.sum", "main.go"} {
		c.Must(c.Write(name, c.FromCheckout(name)))
	}
}

func (c *cli) enter(folder string) { c.Dir = filepath.Join(c.Dir, folder) }

func (c *cli) enterEmptyFolder() { c.Dir = c.TempDir() }
