# gosec's taint rules, for the flows in this folder. They are only analysed, never run.
version: "2"
linters:
  default: none
  enable:
    - gosec
  settings:
    gosec:
      includes: [G120, G701, G702, G703, G704, G705, G706, G707, G708, G709, G710]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
  uniq-by-line: false
