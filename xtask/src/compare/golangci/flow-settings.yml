# The linters of values, errors, resources and bans, with settings other than their defaults.
# flow-settings-2.yml has the settings that these exclude.
version: "2"
linters:
  default: none
  enable:
    - bodyclose
    - depguard
    - errorlint
    - exhaustive
    - fatcontext
    - forbidigo
    - gochecksumtype
    - gomoddirectives
    - gomodguard_v2
    - iface
    - importas
    - makezero
    - nilnil
    - prealloc
    - reassign
    - rowserrcheck
    - unparam
  settings:
    bodyclose:
      check-consumption: true
    depguard:
      rules:
        code:
          list-mode: lax
          files: ["!$test"]
          allow: [os/exec]
          deny:
            - {pkg: os, desc: use the wrapper}
            - {pkg: reflect$, desc: use generics}
        tests:
          list-mode: strict
          files: ["$test", "!**/internal/**"]
          allow: [$gostd, github.com/stretchr/testify/require]
          deny:
            - {pkg: math/rand, desc: tests must repeat}
    errorlint:
      errorf-multi: false
      asserts: false
      allowed-errors:
        - {err: io.EOF, fun: (*bufio.Reader).Peek}
      allowed-errors-wildcard:
        - {err: github.com/hashicorp/raft.Err, fun: (github.com/hashicorp/raft.}
    exhaustive:
      check: [switch, mapliteral, typeswitch]
      default-signifies-exhaustive: true
      ignore-constants: [Invalid|Unknown]
      ignore-types: [^time\.]
    fatcontext:
      check-struct-pointers: true
    forbidigo:
      analyze-types: true
      exclude-godoc-examples: false
      forbid:
        - pattern: ^fmt\.Print
        - {pattern: ^time\.(Now|Sleep)$, msg: use the clock}
        - {pattern: \.Lock$, pkg: ^sync$}
        - pattern: ^http\.Request\.Header$
    gochecksumtype:
      default-signifies-exhaustive: false
      include-shared-interfaces: true
    gomoddirectives:
      replace-local: true
      replace-allow-list: [github.com/gorilla/mux]
      retract-allow-no-explanation: true
      exclude-forbidden: true
      ignore-forbidden: true
      toolchain-forbidden: true
      tool-forbidden: true
      go-debug-forbidden: true
      go-version-pattern: ^1\.\d+$
      check-module-path: true
    gomodguard_v2:
      local-replace-directives: true
      blocked:
        - {module: github.com/stretchr/testify, version: ">= 1.8", reason: too large}
        - {module: golang.org/x/, match-type: prefix}
        - {module: "hashicorp/go-(msgpack|hclog)", match-type: regex, recommendations: [example.com/other]}
    iface:
      enable: [identical, unused, opaque, unexported, unusedmethod]
      settings:
        unused:
          exclude: [github.com/gin-gonic/gin/render]
    importas:
      no-unaliased: true
      alias:
        - {pkg: os, alias: stdos}
        - {pkg: 'knative.dev/serving/pkg/apis/(\w+)/(v\w+)', alias: $1$2}
        - {pkg: 'github.com/hashicorp/go-(\w+)', alias: hc$1}
        - {pkg: github.com/onsi/gomega, alias: .}
    makezero:
      always: true
    nilnil:
      only-two: false
      detect-opposite: true
      checked-types: [ptr, iface, map]
    prealloc:
      simple: false
      for-loops: true
    reassign:
      patterns: [".*"]
    rowserrcheck:
      packages: [github.com/jackc/pgx/v5, github.com/jmoiron/sqlx]
    unparam:
      check-exported: true
