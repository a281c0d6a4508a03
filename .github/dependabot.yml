version: 2

updates:
  - package-ecosystem: gomod
    directories: ["/", "/internal/tools", "/internal/tools/*"]
    schedule:
      interval: weekly
    groups:
      modules:
        patterns: ["*"]

  - package-ecosystem: github-actions
    directory: /
    schedule:
      interval: weekly
