version: "2"

linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - durationcheck
    - errorlint
    - exhaustive
    - forcetypeassert
    - gocritic
    - gosec
    - misspell
    - modernize
    - nilerr
    - noctx
    - nolintlint
    - revive
    - unconvert
    - unparam
    - usetesting
  settings:
    errcheck:
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
    exhaustive:
      default-signifies-exhaustive: true
    nolintlint:
      require-explanation: true
      require-specific: true
    # The layout's rules, from CONTRIBUTING.md.
    depguard:
      rules:
        rules-do-no-io:
          files: ["**/internal/access/*.go", "**/internal/directory/*.go", "**/internal/logincsv/*.go", "**/internal/ident/*.go"]
          deny:
            - pkg: net/http
            - pkg: github.com/hashicorp
            - pkg: terraform-provider-epm/internal/epm
        framework-stays-in-provider:
          files: ["**/internal/**/*.go", "!**/internal/provider/*.go"]
          deny:
            - pkg: github.com/hashicorp/terraform-plugin-framework
        simulator-shares-nothing:
          files: ["**/internal/epmsim/*.go", "!$test"]
          deny:
            - pkg: terraform-provider-epm/
  exclusions:
    presets: [std-error-handling]
    rules:
      # Tests hold made-up credentials, and read and run what they have just made.
      - path: _test\.go
        linters: [gosec]

formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [terraform-provider-epm]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
