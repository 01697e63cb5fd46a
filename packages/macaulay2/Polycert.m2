newPackage("Polycert",
    Version => "0.1.0",
    Headline => "certify numerical solutions with polycert",
    Keywords => {"Numerical Algebraic Geometry", "Interfaces"},
    Configuration => {"executable" => "polycert"},
    AuxiliaryFiles => true)

export {"polycert", "polycertSolve", "writePolycertInput", "PolycertResult", "AtParameters", "Where", "CommandOptions"}

executable = (options currentPackage).Configuration#"executable"
encode = value get(currentFileDirectory | "Polycert/input.m2")

writePolycertInput = method(Options => {AtParameters => null})
writePolycertInput(String, Thing, Thing) := o -> (file, F, sols) -> (
    contents := encode(F, sols, o.AtParameters, reason -> error reason);
    -- The file appears under its name only when it is whole.
    (file | ".tmp") << contents << close;
    moveFile(file | ".tmp", file);)

shellWord = word -> "'" | replace("'", "'\"'\"'", word) | "'"

-- JSON's strings, numbers and literals are Macaulay2's too, so only its punctuation is translated.
punctuation = hashTable {"{" => "hashTable{", "[" => "{", "]" => "}", ":" => " => "}
readJSON = json -> value concatenate apply(
    select(///"(?:[^"\\]++|\\.)*+"|[\[\]{}:,]|-?[0-9][-+.0-9eE]*|true|false|null///, json),
    token -> if punctuation#?token then punctuation#token else token)

-- Of the algorithms' entries for a row, the first that decides it, and with no assumptions if there is one.
verdict = (algorithms, row) -> (
    opinions := apply(algorithms, a -> merge(a#"points"#row,
        hashTable {"algorithm" => a#"name", "assumptions" => a#"assumptions"}, last));
    decided := select(opinions, p -> p#"status" != "pending");
    if #unique apply(decided, p -> p#"status") > 1 then hashTable {
        "index" => row + 1, "status" => "pending", "reason" => "the algorithms conflict", "assumptions" => {}}
    else first(select(decided, p -> #p#"assumptions" == 0) | decided | opinions))

PolycertResult = new Type of HashTable
net PolycertResult := r -> (
    answer := r#"answer";
    rows := if r#?"points" then r#"points" else {};
    counts := tally apply(rows, p -> p#"status");
    assumed := unique(answer#"assumptions" | flatten apply(rows, p -> p#"assumptions"));
    stack flatten {
        answer#"statement",
        if r#?"points" then demark(", ", apply({"certified", "rejected", "pending"}, s -> toString counts_s | " " | s)) else {},
        apply(assumed, s -> "Assuming: " | s),
        apply(r#"report"#"conflicts", s -> "Conflict: " | s),
        apply(r#"warnings", s -> "Warning: " | s),
        if answer#"next_step" === null then {} else "Try: " | answer#"next_step"})

-- The job that a command reports on F and its points.
runCommand = (command, F, sols, o) -> (
    words := apply(flatten {o.Where}, condition -> (
        if not instance(condition, String) then error "expected Where to be a string or a list of strings";
        "--where=" | condition));
    if not instance(o.CommandOptions, List) or not all(o.CommandOptions, w -> instance(w, String) or instance(w, ZZ))
    then error "expected CommandOptions to be a list of strings and integers";
    contents := encode(F, sols, o.AtParameters, reason -> error reason);
    (file, out, err) := apply((".json", ".out", ".err"), ending -> temporaryFileName() | ending);
    file << contents << close;
    words = {executable} | command | {file, "--json", "--no-config"} | words | apply(o.CommandOptions, toString);
    code' := run(demark(" ", apply(words, shellWord)) | " >" | shellWord out | " 2>" | shellWord err);
    (json, complaint) := (get out, get err);
    scan({file, out, err}, removeFile);
    -- Status 1 still has a report: a point is pending, or the answer is not the one required.
    if not member(code', {0, 1, 256}) or not match("\\A\\{\"schema\":1,", json) then
        error("polycert gave no report: " | complaint);
    first (readJSON json)#"jobs")

result = (job, more) -> new PolycertResult from
    {"answer" => job#"answer", "success" => job#"success", "warnings" => job#"warnings", "report" => job} | more

polycert = method(Options => {AtParameters => null, Where => {}, CommandOptions => {}})
polycert(Thing, Thing) := PolycertResult => o -> (F, sols) -> (
    job := runCommand({"certify"}, F, sols, o);
    rows := apply(job#"rows", row -> verdict(job#"algorithms", row));
    result(job, {"verdicts" => apply(rows, p -> p#"status"), "points" => rows}))

polycertSolve = method(Dispatch => Thing, Options => options polycert)
polycertSolve Thing := PolycertResult => o -> F -> (
    file := temporaryFileName() | ".txt";
    job := runCommand({"solve", "--output", file, "--output-format", "macaulay2"}, F, {}, o);
    -- Each solution is written as `point {coordinates}`, which would need a package.
    found := value replace("point", "first", get file);
    removeFile file;
    result(job, {"solutions" => found}))

beginDocumentation()

doc ///
Node
  Key
    Polycert
  Headline
    certify numerical solutions with polycert
  Description
    Text
      The function @TO polycert@ proves what it can of a solver's points: which are solutions, which are real,
      and whether they are all. @TO polycertSolve@ finds them too. Each runs the program {\tt polycert}, which must be on the {\tt PATH} or be named by
      {\tt loadPackage("Polycert", Configuration => \{"executable" => FILE\})}.
  Subnodes
    polycert
    polycertSolve
    PolycertResult
    writePolycertInput
Node
  Key
    polycert
    (polycert, Thing, Thing)
    [polycert, AtParameters]
    [polycert, Where]
    [polycert, CommandOptions]
    AtParameters
    Where
    CommandOptions
  Headline
    the answer for a system, and a verdict on each point
  Usage
    polycert(F, sols)
  Inputs
    F:Thing
      a list, ideal or matrix of polynomials over ZZ, QQ, RR or CC, a PolySystem or a GateSystem
    sols:Thing
      a list of points or of lists of numbers, or what monodromySolve or solveFamily returns
    AtParameters => Thing
      a point or list with the parameters' values, unless the solutions come with them
    Where => List
      conditions such as "positive" or "x < 1", to which the answer is narrowed
    CommandOptions => List
      more words for the command {\tt polycert certify}
  Outputs
    :PolycertResult
  Description
    Text
      Every number is passed exactly, so the claims are about the binary coefficients that Macaulay2 holds.
      Anything that cannot be passed so is an error.
    Example
      needsPackage "NumericalAlgebraicGeometry";
      R = QQ[x, y];
      F = {x^2 + y^2 - 4, x^2 - y - 1};
      r = polycert(F, solveSystem F)
      r#"verdicts"
      r#"answer"#"real"
    Text
      In a ring such as {\tt QQ[a][x]}, the inner variables are parameters.
    Example
      S = QQ[a][z];
      polycert({z^2 - a}, {{1.41421}, {-1.41421}}, AtParameters => {2}, Where => "z > 0")
Node
  Key
    polycertSolve
    (polycertSolve, Thing)
    [polycertSolve, AtParameters]
    [polycertSolve, Where]
    [polycertSolve, CommandOptions]
  Headline
    find the solutions of a system, and certify them
  Usage
    polycertSolve F
  Inputs
    F:Thing
      as for @TO polycert@
    AtParameters => Thing
      a point or list with the parameters' values
    Where => List
      conditions such as "positive" or "x < 1", to which the answer is narrowed
    CommandOptions => List
      more words for the command {\tt polycert solve}, other than {\tt --output} and its format
  Outputs
    :PolycertResult
  Description
    Example
      R = QQ[x, y];
      r = polycertSolve {x^2 + y^2 - 5, x*y - 2}
      r#"solutions"
Node
  Key
    PolycertResult
    (net, PolycertResult)
  Headline
    what polycert proved
  Description
    Text
      A hash table whose keys are strings. The inner tables have the fields of polycert's JSON report.

      {\tt "answer"} has the numbers of {\tt "solutions"}, {\tt "real"} and {\tt "positive"} ones, whether the list is
      {\tt "complete"}, the {\tt "statement"} and its {\tt "assumptions"}.

      {\tt "verdicts"} has {\tt "certified"}, {\tt "rejected"} or {\tt "pending"} for each point, in order.

      {\tt "points"} has a table for each point, with the {\tt "reason"}, the {\tt "assumptions"} and, if it is
      certified, its {\tt "enclosure"}.

      The result of @TO polycertSolve@ has {\tt "solutions"} in place of those two: a list of coordinates for each.

      {\tt "success"} tells whether the command's exit status was 0. {\tt "warnings"} is a list of strings, and
      {\tt "report"} is the whole job.
Node
  Key
    writePolycertInput
    (writePolycertInput, String, Thing, Thing)
    [writePolycertInput, AtParameters]
  Headline
    save a system and its points for polycert
  Usage
    writePolycertInput(file, F, sols)
  Inputs
    file:String
    F:Thing
    sols:Thing
    AtParameters => Thing
      as for @TO polycert@
  Description
    Text
      Writes the file that @TO polycert@ would certify, for {\tt polycert certify FILE} to read later.
///

TEST /// -- verdicts and the answer
needsPackage "NumericalAlgebraicGeometry"
R = QQ[x, y]
F = {x^2 + y^2 - 4, x^2 - y - 1}
sols = solveSystem F
for G in {F, ideal F, matrix {F}, polySystem F, gateSystem polySystem F} do (
    r = polycert(G, sols | {{5, ii}});
    assert(r#"verdicts" == toList(4:"certified") | {"rejected"});
    assert(r#"report"#"variables" == {"x", "y"});
    assert(apply({"solutions", "real", "positive", "complete"}, k -> r#"answer"#k) == {4, 2, 1, "all"}))
assert((polycert(F, sols, Where => {"x < 0", "y != 7"}))#"answer"#"solutions" == 1)
assert not (polycert(F, sols, CommandOptions => {"--require", 3}))#"success"
assert match("Exactly 4", toString net r)
///

TEST /// -- no bit is lost, and no name is misread
isPositive = (f, p) -> (polycert({f}, {{0}}, AtParameters => p))#"answer"#"positive" == 1
R = RR_200[a][x]
assert isPositive(x - toRR(200, 0.1) + a, {1/10})
assert not isPositive(x + toRR(200, 0.1) - a, {1/10})
assert isPositive(x - toRR(200, 1 + 1/2^190) + a, {1})
S = CC[im, pi', z_(1,2)]
r = polycert({im - 2*ii, pi' + 3, z_(1,2) - im*pi'}, {{2*ii, -3, -6*ii}, {1/0. - 1/0., 0, 0}})
assert(r#"verdicts"#0 == "certified" and r#"verdicts"#1 != "certified")
assert(r#"report"#"variables" == {"\"im\"", "pi'", "z_(1,2)"})
T = QQ[α, Γ_1, w_{1,2}, w_(1,2)]
r = polycert({α^2 - 4, T_1 - α, T_2 - 1, T_3 + 1}, {{2, 2, 1, -1}, {-2, -2, 1, -1}},
    Where => {"α > 0", "Γ_1 > 0", "w_{1,2} > 0", "w_(1,2) < 0"})
assert(r#"verdicts" == {"certified", "certified"} and r#"answer"#"solutions" == 1)
///

TEST /// -- gates and monodromy
needsPackage "MonodromySolver"
setRandomSeed 0
declareVariable \ {x, y, a, b}
G = gateSystem(gateMatrix {{a, b}}, gateMatrix {{x, y}}, gateMatrix {{x^2 + y^2 - a}, {x*y - b}})
for found in {monodromySolve G, solveFamily G} do assert(unique (polycert(G, found))#"verdicts" == {"certified"})
M = applyTable({{x, 2, 3}, {4, y, 6}, {7, 8, 10}}, e -> if instance(e, Gate) then e else inputGate e)
H = gateSystem(gateMatrix {{x, y}}, gateMatrix {{detGate M + 3}, {y/x - 5}})
assert((polycert(H, {{1, 5}, {1, 4}}))#"verdicts" == {"certified", "rejected"})
///

TEST /// -- solving
R = QQ[x, y]
F = {x^2 + y^2 - 5, x*y - 2}
for G in {F, toSequence F, ideal F} do (
    r = polycertSolve G;
    assert(r#"success" and r#"answer"#"complete" == "all");
    assert(sort apply(r#"solutions", p -> apply(p, z -> round realPart z)) == {{-2, -1}, {-1, -2}, {1, 2}, {2, 1}}))
assert match("Exactly 4", toString net r)
assert((polycertSolve(F, Where => "x > 3"))#"solutions" == {})
S = QQ[a][z]
r = polycertSolve({z^2 - a}, AtParameters => {2}, Where => "positive", CommandOptions => {"--digits", 40})
assert(abs(r#"solutions"#0#0^2 - 2) < 1e-38)
///

TEST /// -- refusals
fails = f -> try (f(); false) else true
for K in {ZZ/7, GF 4, QQ[i]/(i^2 + 1), frac(QQ[t])} do (R = K[x]; assert fails(() -> polycert({x - 1}, {{1}})))
R = QQ[x]
assert((polycert({x - 1}, {{1}}))#"success")
assert fails(() -> polycert({x - 1}, {{1, 2}}))
assert fails(() -> polycert({x - 1}, {{interval(0, 2)}}))
assert fails(() -> polycert({x - 1}, {{1}}, AtParameters => {1}))
assert fails(() -> polycert({x - 1}, {{1}}, Where => "x' > '; true"))
S = R/(x^2 - 1)
assert fails(() -> polycert({x - 1}, {{1}}))
///
