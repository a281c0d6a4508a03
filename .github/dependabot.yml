version: 2

updates:
  - package-ecosystem: gomod
    directories: ["/", "/internal/tools", "/internal/tools/*"]
    schedule:
      interval: weekly
    allow:
      - dependency-type: direct
      # Go marks a pinned tool as indirect, so each is named.
      - dependency-name: github.com/golangci/golangci-lint/v2
      - dependency-name: github.com/goreleaser/goreleaser/v2
      - dependency-name: github.com/hashicorp/terraform-plugin-docs
      - dependency-name: github.com/rhysd/actionlint
    groups:
      modules:
        patterns: ["*"]

  - package-ecosystem: github-actions
    directory: /
    schedule:
      interval: weekly
