# The values that those of settings.yml exclude.
version: "2"
linters:
  default: none
  enable:
    - bidichk
    - cyclop
    - decorder
    - dupword
    - errchkjson
    - funlen
    - goconst
    - godoclint
    - godot
    - goheader
    - grouper
    - loggercheck
    - nakedret
    - paralleltest
    - perfsprint
    - prealloc
    - sloglint
    - testifylint
    - thelper
    - usestdlibvars
    - usetesting
    - whitespace
  settings:
    bidichk:
      left-to-right-embedding: true
      right-to-left-embedding: true
      pop-directional-formatting: true
      left-to-right-override: true
      right-to-left-isolate: true
      first-strong-isolate: true
      pop-directional-isolate: true
    cyclop:
      max-complexity: 30
      package-average: 1.5
    decorder:
      dec-order: [func, var, const, type]
      disable-dec-order-check: false
      disable-dec-num-check: false
      disable-const-dec-num-check: true
      disable-var-dec-num-check: true
    dupword:
      keywords: [the, a, to, is, of]
      comments-only: true
    errchkjson:
      report-no-exported: true
    funlen:
      lines: -1
      statements: 15
    goconst:
      match-constant: false
      ignore-tests: true
      ignore-map-keys: true
      min-occurrences: 2
      exclude-types: [Case, Return]
      ignore-functions: [fmt.Errorf, errors.New]
    godoclint:
      default: none
      enable: [require-doc, require-pkg-doc, require-stdlib-doclink, max-len]
      options:
        require-doc:
          ignore-exported: true
          ignore-unexported: false
    godot:
      scope: toplevel
      period: false
      capital: true
    goheader:
      template: |-
        Copyright {{ OWNER }}
        SPDX-License-Identifier: MPL-2.0
      values:
        const:
          COMPANY: IBM Corp.
        regexp:
          OWNER: '{{ COMPANY }} \d{4}, \d{4}'
    grouper:
      const-require-grouping: true
      import-require-single-import: true
      type-require-grouping: true
      var-require-single-var: true
    loggercheck:
      kitlog: false
      logr: false
      slog: false
      no-printf-like: true
    nakedret:
      max-func-lines: 0
    paralleltest:
      ignore-missing-subtests: true
    perfsprint:
      integer-format: false
      bool-format: false
      hex-format: false
      concat-loop: false
      err-error: true
    prealloc:
      range-loops: false
      for-loops: true
    sloglint:
      attr-only: true
      no-global: default
      context: scope
      msg-style: capitalized
      key-naming-case: kebab
    testifylint:
      disable-all: true
      enable: [compares, contains, equal-values, error-nil, formatter, suite-thelper]
    thelper:
      test: { first: false, name: false }
      benchmark: { name: false, begin: false }
      fuzz: { first: false, begin: false }
      tb: { first: false, begin: false }
    usestdlibvars:
      http-status-code: false
      time-layout: true
    usetesting:
      context-todo: true
      os-chdir: false
      os-mkdir-temp: false
    whitespace:
      multi-func: true
