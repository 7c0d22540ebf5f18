# The values that those of settings.yml and settings2.yml exclude.
version: "2"
linters:
  default: none
  enable:
    - decorder
    - funlen
    - goconst
    - godot
    - goheader
    - loggercheck
    - perfsprint
    - prealloc
    - sloglint
  settings:
    decorder:
      dec-order: [const, type]
      disable-dec-order-check: false
    funlen:
      lines: 15
      statements: -1
    goconst:
      numbers: true
      min: 0
      max: 0
      min-len: 1
      min-occurrences: 5
      exclude-types: [Assignment, Binary, CompositeLit]
    godot:
      scope: noinline
    goheader:
      template: Copyright {{ YEAR-RANGE }} The Authors.
    loggercheck:
      klog: false
      zap: false
      require-string-key: true
    perfsprint:
      error-format: false
      string-format: false
    prealloc:
      simple: false
    sloglint:
      no-mixed-args: false
      key-naming-case: camel
      allowed-keys: [foo, foo_bar]
      custom-funcs:
        - { name: (github.com/hashicorp/go-hclog.Logger).Info, msg-pos: 0, args-pos: 1 }
        - { name: (github.com/hashicorp/go-hclog.Logger).Error, msg-pos: 0, args-pos: 1 }
        - { name: (*testing.common).Fatalf, msg-pos: 0, args-pos: 1 }
        - { name: fmt.Errorf, msg-pos: 0, args-pos: 1 }
