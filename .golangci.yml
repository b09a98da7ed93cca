version: "2"
run:
  tests: true
linters:
  default: standard
  enable:
    - copyloopvar
    - depguard
    - errorlint
    - gocritic
    - misspell
    - nilerr
    - revive
    - unconvert
    - unparam
    - usetesting
  settings:
    depguard:
      rules:
        arrow:
          files: ["$all", "!**/internal/base/arrowio/**", "!$test"]
          deny:
            - pkg: github.com/apache/arrow
              desc: Arrow is used through internal/base/arrowio
        strategy:
          files: ["**/strategy/*.go", "!$test"]
          deny:
            - pkg: github.com/hedgelab/hedgelab/market
              desc: a strategy sees the present, never a path
  exclusions:
    generated: strict
    presets:
      - std-error-handling
formatters:
  enable:
    - gofmt
