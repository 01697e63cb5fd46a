# A plugin that reads lists of rules. From this folder, run `polycert certify`.
version: 1

plugins:
  rules:
    description: lists of rules, such as {{x -> 1.5, y -> 2. - 0.5*I}}
    pattern: "*.rules"
    holds: points
    command: [python3, read_rules.py, "{file}"]
    timeout: 10

jobs:
  circle-parabola:
    system: system.txt
    points: circle-parabola.rules
    require: 4
