# A configuration of version 1 with every kind of key. It must always be read the same way.
version: 1
defaults:
  max_bits: 512
  tolerance: 1e-400
jobs:
  one:
    system: f.txt
    points: points.txt
    algorithm: alpha
    output: certified.txt
  two:
    system: f.txt
    square: g.txt
    points: [a.txt, b.txt]
    algorithm: [excess, liaison]
    excess: 12
    link: h.txt
    blocks: [2, 2]
    max-bits: 1024
    tolerance: 0.10000000000000000000000001
watch:
  folders: runs
  ignore: [scratch, "*.old"]
  reports: out
  settle: 0.5
  poll: 5
  after: [./notify.sh, "{job}", "{status}", "{report}"]
  after-timeout: 10
plugins:
  roots:
    pattern: "*.roots"
    command: [python3, read.py, "{file}"]
    holds: points
    description: a list of roots
    timeout: 5
    max-output: 16
