# The settings that those of flow-settings.yml and flow-settings-2.yml exclude.
version: "2"
linters:
  default: none
  enable:
    - exhaustive
    - iface
  settings:
    exhaustive:
      check: [switch, mapliteral]
      explicit-exhaustive: true
    iface:
      enable: [unusedmethod]
      settings:
        unusedmethod:
          exclude: [github.com/hashicorp/raft]
