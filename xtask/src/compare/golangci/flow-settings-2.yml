# The settings that those of flow-settings.yml exclude.
version: "2"
linters:
  default: none
  enable:
    - depguard
    - errorlint
    - exhaustive
    - fatcontext
    - forbidigo
    - gomoddirectives
    - gomodguard
    - gomodguard_v2
    - importas
    - nilnil
    - prealloc
    - reassign
  settings:
    depguard:
      rules:
        all:
          list-mode: original
          files: [$all]
          allow: [$gostd, github.com/jackc]
          deny:
            - {pkg: sync, desc: use channels}
    errorlint:
      errorf: false
      comparison: false
    exhaustive:
      default-case-required: true
      package-scope-only: true
      only-types: [hashicorp/raft\., pgtype\.]
    fatcontext:
      check-loops: false
      check-function-literals: false
      check-struct-pointers: true
    forbidigo:
      forbid:
        - pattern: ^(panic|errors\.New)$
        - pattern: \.Unlock$(# use defer)?
    gomoddirectives:
      replace-allow-all: true
      toolchain-pattern: ^go1\.26\.
      go-version-pattern: ^1\.\d+\.\d+$
    gomodguard:
      allowed:
        modules: [github.com/stretchr/testify]
        domains: [golang.org, github.com/hashicorp]
      blocked:
        local-replace-directives: true
        modules:
          - golang.org/x/text: {reason: too large}
        versions:
          - github.com/stretchr/testify: {version: "< 2", reason: too old}
    gomodguard_v2:
      allowed:
        - {module: github.com/stretchr/testify, version: "< 1.5"}
        - {module: golang.org, match-type: prefix}
    importas:
      no-extra-aliases: true
      alias:
        - {pkg: fmt, alias: fff}
        - {pkg: github.com/hashicorp/go-hclog, alias: ""}
    nilnil:
      checked-types: [chan, func, uintptr, unsafeptr, iface]
    prealloc:
      range-loops: false
      for-loops: true
    reassign:
      patterns: [Default.*, 'net/http\..*', 'os\.Stdout']
