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
        settings-imports-down:
          files: ["**/internal/settings/*.go", "!$test"]
          list-mode: lax
          allow:
            - terraform-provider-epm/internal/message$
            - terraform-provider-epm/internal/audit$
            - terraform-provider-epm/internal/access$
            - terraform-provider-epm/internal/epm$
            - terraform-provider-epm/internal/ident$
          deny: &project [{ pkg: terraform-provider-epm/ }]
        message-imports-down:
          files: ["**/internal/message/*.go", "!$test"]
          list-mode: lax
          allow:
            - terraform-provider-epm/internal/reconcile$
            - terraform-provider-epm/internal/accessfile$
            - terraform-provider-epm/internal/audit$
            - terraform-provider-epm/internal/access$
            - terraform-provider-epm/internal/epm$
            - terraform-provider-epm/internal/directory$
            - terraform-provider-epm/internal/peoplecsv$
            - terraform-provider-epm/internal/ident$
          deny: *project
        reconcile-imports-down:
          files: ["**/internal/reconcile/*.go", "!$test"]
          list-mode: lax
          allow:
            - terraform-provider-epm/internal/audit$
            - terraform-provider-epm/internal/access$
            - terraform-provider-epm/internal/epm$
            - terraform-provider-epm/internal/directory$
            - terraform-provider-epm/internal/ident$
          deny: *project
        access-imports-down:
          files: ["**/internal/access/*.go", "!$test"]
          list-mode: lax
          allow:
            - terraform-provider-epm/internal/directory$
            - terraform-provider-epm/internal/ident$
          deny: *project
        stored-imports-down:
          files: ["**/internal/stored/*.go", "!$test"]
          list-mode: lax
          allow:
            - terraform-provider-epm/internal/access$
            - terraform-provider-epm/internal/ident$
          deny: *project
        accessfile-imports-down:
          files: ["**/internal/accessfile/*.go", "!$test"]
          list-mode: lax
          allow:
            - terraform-provider-epm/internal/access$
            - terraform-provider-epm/internal/peoplecsv$
            - terraform-provider-epm/internal/directory$
            - terraform-provider-epm/internal/ident$
          deny: *project
        pipeline-imports-down:
          files: ["**/internal/pipeline/*.go", "!$test"]
          list-mode: lax
          allow:
            - terraform-provider-epm/internal/message$
            - terraform-provider-epm/internal/evidence$
            - terraform-provider-epm/internal/access$
            - terraform-provider-epm/internal/ident$
          deny: *project
        history-imports-down:
          files: ["**/internal/history/*.go", "!$test"]
          list-mode: lax
          allow:
            - terraform-provider-epm/internal/evidence$
            - terraform-provider-epm/internal/audit$
            - terraform-provider-epm/internal/peoplecsv$
            - terraform-provider-epm/internal/ident$
          deny: *project
        history-needs-no-network-or-terraform:
          files: ["**/internal/history/*.go", "!$test"]
          deny:
            - pkg: net/http
            - pkg: github.com/hashicorp
        epm-imports-down:
          files: ["**/internal/epm/*.go", "!$test"]
          list-mode: lax
          allow:
            - terraform-provider-epm/internal/directory$
            - terraform-provider-epm/internal/ident$
          deny: *project
        directory-imports-down:
          files: ["**/internal/directory/*.go", "!$test"]
          list-mode: lax
          allow:
            - terraform-provider-epm/internal/ident$
          deny: *project
        peoplecsv-imports-down:
          files: ["**/internal/peoplecsv/*.go", "!$test"]
          list-mode: lax
          allow:
            - terraform-provider-epm/internal/ident$
          deny: *project
        lowest-packages-import-nothing:
          files: ["**/internal/evidence/*.go", "**/internal/ident/*.go", "**/internal/audit/*.go", "!$test"]
          list-mode: lax
          deny: *project
        rules-do-no-io:
          files: ["**/internal/access/*.go", "**/internal/accessfile/*.go", "**/internal/directory/*.go", "**/internal/peoplecsv/*.go", "**/internal/ident/*.go"]
          deny:
            - pkg: net/http
            - pkg: github.com/hashicorp
        framework-stays-in-provider:
          files: ["**/internal/**/*.go", "!**/internal/provider/*.go", "!**/internal/cmd/bench/*.go"]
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
