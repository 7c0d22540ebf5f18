# The linters of text, of libraries and of dated code, with settings other than their defaults.
# settings2.yml and settings3.yml have the values that these exclude.
version: "2"
linters:
  default: none
  enable:
    - asasalint
    - bidichk
    - canonicalheader
    - copyloopvar
    - cyclop
    - decorder
    - dogsled
    - dupl
    - dupword
    - errchkjson
    - funlen
    - gocognit
    - goconst
    - gocyclo
    - godoclint
    - godot
    - godox
    - goheader
    - grouper
    - inamedparam
    - interfacebloat
    - iotamixing
    - lll
    - loggercheck
    - musttag
    - nakedret
    - nestif
    - paralleltest
    - perfsprint
    - prealloc
    - predeclared
    - sloglint
    - testifylint
    - thelper
    - usestdlibvars
    - usetesting
    - whitespace
  settings:
    asasalint:
      use-builtin-exclusions: false
      exclude: ['\.Errorf$', ^append$]
    bidichk:
      right-to-left-override: true
      left-to-right-isolate: true
    canonicalheader:
      use-default-exclusions: false
      exclusions: [X-Real-IP]
    copyloopvar:
      check-alias: true
    cyclop:
      max-complexity: 5
      package-average: 2.5
    decorder:
      dec-order: [const, var, type, func]
      ignore-underscore-vars: true
      disable-dec-order-check: false
      disable-init-func-first-check: false
      disable-dec-num-check: false
      disable-type-dec-num-check: true
    dogsled:
      max-blank-identifiers: 1
    dupl:
      threshold: 75
    dupword:
      ignore: [the]
      skip-raw-strings: true
    errchkjson:
      check-error-free-encoding: true
      report-no-exported: true
    funlen:
      lines: 25
      statements: 20
      ignore-comments: false
    gocognit:
      min-complexity: 8
    goconst:
      min-len: 2
      min-occurrences: 2
      numbers: true
      min: 2
      max: 500
      ignore-calls: false
      find-duplicates: true
      eval-const-expressions: true
      ignore-string-values: [^foo, '^/']
    gocyclo:
      min-complexity: 7
    godoclint:
      default: all
      options:
        max-len:
          length: 90
          ignore-patterns: ['https?://']
        require-doc:
          ignore-unexported: false
        start-with-name:
          include-unexported: true
    godot:
      scope: all
      capital: true
      exclude: ['^ ?TODO', '^ want ']
    godox:
      keywords: [NOTE, HACK, XXX, see]
    goheader:
      template: |-
        Copyright {{ YEARS }} {{ HOLDER }}. All rights reserved.
        Use of this source code is governed by a {{ LICENCE }} style
        license that can be found in the LICENSE file.
      values:
        const:
          LICENCE: MIT
        regexp:
          YEARS: '20\d\d'
          HOLDER: '[A-Z][\w -]+'
    grouper:
      const-require-single-const: true
      import-require-grouping: true
      type-require-single-type: true
      var-require-grouping: true
    inamedparam:
      skip-single-param: true
    interfacebloat:
      max: 3
    iotamixing:
      report-individual: true
    lll:
      line-length: 100
      tab-width: 4
    loggercheck:
      require-string-key: true
      no-printf-like: true
      rules:
        - (github.com/hashicorp/go-hclog.Logger).Debug
        - (github.com/hashicorp/go-hclog.Logger).Error
        - (github.com/hashicorp/go-hclog.Logger).Warn
        - (*testing.common).Logf
        - fmt.Printf
    musttag:
      functions:
        - { name: (*encoding/gob.Encoder).Encode, tag: gob, arg-pos: 0 }
        - { name: reflect.DeepEqual, tag: compared, arg-pos: 1 }
        - { name: (*github.com/gin-gonic/gin.Context).ShouldBind, tag: form, arg-pos: 0 }
    nakedret:
      max-func-lines: 5
    nestif:
      min-complexity: 2
    paralleltest:
      ignore-missing: true
      check-cleanup: true
    perfsprint:
      int-conversion: false
      err-error: true
      errorf: false
      sprintf1: false
      strconcat: false
      loop-other-ops: true
    prealloc:
      simple: false
      for-loops: true
    predeclared:
      qualified-name: true
      ignore: [new, max]
    sloglint:
      no-mixed-args: false
      kv-only: true
      no-global: all
      context: all
      static-msg: true
      msg-style: lowercased
      no-raw-keys: true
      key-naming-case: snake
      forbidden-keys: [foo_bar, time, level]
      args-on-sep-lines: true
    testifylint:
      enable-all: true
      disable: [float-compare, len]
      bool-compare:
        ignore-custom-types: true
      expected-actual:
        pattern: ^(want|result|out)
      formatter:
        check-format-string: false
        require-f-funcs: true
        require-string-msg: false
      go-require:
        ignore-http-handlers: true
      require-error:
        fn-pattern: ^(Errorf?|ErrorIs)$
      suite-extra-assert-call:
        mode: require
    thelper:
      test: { begin: false }
      benchmark: { first: false }
      fuzz: { name: false }
      tb: { name: false }
    usestdlibvars:
      http-method: false
      time-date-month: true
      time-weekday: true
      time-month: true
      time-layout: true
      crypto-hash: true
      default-rpc-path: true
      sql-isolation-level: true
      tls-signature-scheme: true
      constant-kind: true
    usetesting:
      context-background: true
      context-todo: true
      os-temp-dir: true
      os-create-temp: false
      os-setenv: false
    whitespace:
      multi-if: true
      multi-func: true
