# Every algorithm, on the files in fixtures/. From this folder, try
#
#     polycert certify                  # all the jobs, once
#     polycert certify --job quartics   # one of them
#     polycert dashboard                # all of them, live
#
# Each key of a job is an option of `polycert certify`. Paths start from this file's folder.
# docs/configuration.md describes the rest.
version: 1

jobs:
  # Square systems, by both tests. A path is a run folder, or a points file with its system beside it.
  katsura-6:
    path: fixtures/bertini/katsura-6
    algorithm: [krawczyk, alpha]
    require: 64
  julia:
    path: fixtures/julia/ellipse-hyperbola
  macaulay2:
    system: fixtures/macaulay2/circle-parabola/system.txt
    points: fixtures/macaulay2/circle-parabola/points.txt

  # Overdetermined systems f. Here `path` is a run on a square subsystem g of f.
  quartics:
    path: fixtures/paper/quartics/g
    system: fixtures/paper/quartics/f.txt
    # For excess: at most 12 roots of g do not solve f.
    excess: 12
    # For two-squares: g and g′ have 16 roots each, and f has 4 solutions.
    second-square: fixtures/paper/quartics/g2
    square-roots: 16
    solutions: 4
  twisted-cubic:
    path: fixtures/paper/twisted-cubic/g
    system: fixtures/paper/twisted-cubic/f.txt
    # For liaison: the equations of the linked variety.
    link: fixtures/paper/twisted-cubic/link.txt
  essential:
    path: fixtures/paper/essential/g
    system: fixtures/paper/essential/f.txt
    # For exclusion: one of these vanishes at each root of g that does not solve f.
    nonzero: fixtures/paper/essential/nonzero.txt

  # Runs on f itself need nothing more. A pattern makes a job of each match.
  exact:
    path: fixtures/paper/*/direct
    algorithm: exact

# watch:
#   folders: [runs]     # also certify every run that appears in or below this folder
#   after: [./notify.sh, "{job}", "{status}", "{report}"]

# examples/plugin/config.yaml shows a plugin.
