//! A script is read as its language runs it, or refused at the line that prevents that.

use crate::{check_all, equal, folder, listed, load, mentions, plain};
use polycert_adapters::{Registry, Request, Source};
use serde_json::{Value, json};

fn named(text: &str, name: Option<&str>) -> String {
    let source = Source::from_bytes("solve.m2", text).unwrap();
    match Registry::builtin().read(&source.with_system_name(name), None) {
        Ok(contents) => plain(&contents.system.unwrap()).replace("variables: x | ", ""),
        Err(error) => error.to_string().replace("solve.m2", "refused"),
    }
}

fn julia(text: &str) -> String {
    named(&format!("@var x\n{text}"), None)
}

fn macaulay2(text: &str) -> String {
    named(&format!("R = QQ[x]\n{text}"), None)
}

/// Checks that each script has the system x − 3.
fn all_mean_three(scripts: &[&str], meaning: fn(&str) -> String) {
    let table: Vec<_> = scripts.iter().map(|script| (*script, "x - 3")).collect();
    check_all(&table, meaning, equal);
}

#[test]
fn julia_statements_end_where_julia_ends_them() {
    let scripts = [
        "a = 3\n#=\n#= old =#\na = 2\n# =#\nSystem([x - a])",
        "f = x -\n  # why\n  3\nSystem([f])",
        "f = x - 3\n  + 1\nSystem([f])",
        "a = 3; s = \"\"\"\na = \"2\"\n\"\"\"; c = '\"'; System([x - a]) # \"",
        "a = 3\nprintln(\"$(length(\")\")) a = 2\", '#', x', r\"\\$(a = 1)\")\nSystem([x - a])",
        "using HomotopyContinuation,\n  LinearAlgebra\nimport Random: seed!\nconst a = 3\nSystem([x - a])",
        "a = 2\nb = a = 3\nSystem([x - a])",
        "a, b = 2, 3\na, b = b,\n a\nSystem([x - a])",
        "begin\n a = 3\n F = System([x - a])\nend",
        "c = [1 -3 -2]\nSystem([x - -c[2]])",
        "c = [1 - 3 2; 3 4]\nSystem([x - c[end, 1]])",
        "c = [1\n -2\n 3]\nSystem([x - c[3]])",
        "F = System([x - 3])\nr = solve(F)\nThis is no code, and it's harmless.",
    ];
    all_mean_three(&scripts, julia);
    assert_eq!(
        named("Roots of 3 March\n@var x\nSystem([x - 3])", None),
        "x - 3"
    );
}

#[test]
fn julia_code_that_cannot_reach_the_system_is_passed_over() {
    let lines = [
        "function g(s::Vector{T}; k = 2) where {T <: Real}\n  global a = 2\n  push!(f, x)\nend",
        "function g(s)\n  a = 2\n  for i in 1:3, j = 1:i\n    a += i > j ? s[end] : -1\n  end\n  return a\nend\ng([1])",
        "g(a) = a^2\nb = g(a)",
        "@info \"built $f\" a = 2",
        "@show a f",
        "Threads.@threads for i in 1:3 println(i) end",
        "out = []\nfor a in 1:3\n  push!(out, a)\nend",
        "open(\"log\", \"w\") do io\n  a = 2\n  println(io, f)\nend",
        "try\n  b = [k^2 for k in 1:3 if k != a]\ncatch e\n  @warn e\nfinally\n  print(:done)\nend",
        "mutable struct Run{T} <: Base\n  a::T\nend",
        "b = map(t -> t .* 2, [1.5, 2]) |> sum\nn = (a = 1, f = 2)",
        "if a > 2 && length(f) == 1\n  b = 1\nelseif a < 0 b = 2 else b = 3 end",
        "Random.seed!(1)\nJ = differentiate(f, [x])\nd = Dict{Symbol, Int}(:a => 1)",
    ];
    let scripts = lines.map(|line| format!("a = 3\nf = [x - 3]\n{line}\nsolve(f)\nsolve([x - a])"));
    all_mean_three(&scripts.each_ref().map(String::as_str), julia);
}

#[test]
fn julia_code_that_may_reach_the_system_is_refused() {
    let lines = [
        "println((a = 2))",
        "b = \"$(a = 2)\"",
        "b = [a = 2]",
        "true && (a = 2)",
        "b = true ? a = 2 : 1",
        "if false a = 2 end",
        "for i in 1:2 global a += 1 end",
        "a += rand()",
        "a += (a = 2)",
        "f += f",
        "a::Float64 = 0; a = 1//3",
        "(a, b), c = (1, 2), 3",
        "g() = (global a = 2); g()",
        "g() = (global a = 2); h = g; h()",
        "g() = (global a = 2); foreach(i -> g(), 1:2)",
        "g() = push!(f, x); Main.g()",
        "gs = [() -> pop!(f)]; gs[1]()",
        "g = push!(f, x)",
        "g = f; push!(g, x)",
        "g = vec(f); g[1] = x",
        "g = identity(f); g[1] = x",
        "g = first([f, f]); g[1] = x",
        "g = (f, 1); g[1][1] = x",
        "g = System(f); push!(g.expressions, x)",
        "f[1] += 1",
        "f .= x",
        "f .+= 1",
        "@. f = 2f",
        "f |> empty!",
        "foreach(pop!, [f])",
        "g(v) = (v[1] = x); g(f)",
        "tweak(f)",
        "println(map(v -> pop!(v), [f]))",
        "eval(:(a = 2))",
        "@eval a = 2",
        "@load \"old.jld2\"",
        "include(\"more.jl\")",
        "Main.a = 2",
        "Base.:-(u::Variable, v::Int) = u + v",
        "for i in 1:1 @var a end",
    ];
    let table = lines.map(|line| (line, "refused:3:"));
    check_all(
        &table,
        |line| julia(&format!("a = 3; f = [x - 3]\n{line}\nsolve([f; x - a])")),
        mentions,
    );
    let table = [
        (
            "f = [x - 3]\nF = System(f)\npush!(f, x)\nsolve(F)",
            "refused:4:1: this needs Julia",
        ),
        (
            "F = System([x - 3])\nexit()\nF = System([x])",
            "below `exit`",
        ),
        (
            "F = System([x - 3])\nsolve(F; target_subspace = L)",
            "linear space",
        ),
        (
            "F = System([x - 3])\nsolve(F)\n)\nsolve([x])",
            "refused:4:1: expected",
        ),
        (
            "F = System([x - 3])\nif ready G = System([x]) end",
            "several systems",
        ),
        ("System([x -3])", "this is a matrix"),
        ("sqrt(a) = a\nSystem([x - sqrt(9)])", "this needs Julia"),
        (
            "\u{b5} = 1\nμ = 3\nSystem([x - \u{b5}])",
            "takes this letter",
        ),
        ("a = 3\n#= a = 2\nSystem([x - a])", "no end"),
    ];
    check_all(&table, julia, mentions);
}

#[test]
fn the_system_is_the_one_that_is_solved() {
    let calls = [
        "r = solutions(solve(G))",
        "r = @time HomotopyContinuation.solve(G; show_progress = false)",
        "r = G |> solve",
        "r = solve(F, G, starts)",
        "r = solve([x - 3])",
        "r = solve(System([x - 3]))",
        "r = certify(G, points)",
        "println(\"$(nsolutions(solve(G)))\")",
        "run(H; seed = 1) = solve(H; seed)\nrun(G)",
        "function run()\n solve(F)\nend\nF = G\nrun()",
        "r = solve(G)\ncertify(G, r)\nG = F",
    ];
    let script = |call: &str| julia(&format!("F = System([x - 2])\nG = System([x - 3])\n{call}"));
    check_all(&calls.map(|call| (call, "x - 3")), script, equal);
    let table = [
        (
            "solve(F); solve(G)",
            "several systems are solved in this script: (1) `F`, (2) `G`; choose one with --system-name",
        ),
        ("", "several systems are defined"),
        ("if ready solve(F) end", "several systems"),
        ("for F in [F, G] solve(F) end", "(3) `F` (not readable)"),
        ("solve.([F, G])", "(3) unnamed (not readable)"),
        (
            "F = change(F)\nsolve(F)",
            "refused:4:5: unknown function `change`",
        ),
        ("solve(F)\nsolve(change(G))", "(2) `change` (not readable)"),
    ];
    check_all(&table, script, mentions);

    let several = "R = QQ[x]\nF = {x - 1}\nsolveSystem F\nF = {x - 2}\nsolveSystem F\nI = ideal(x - 3)\nsolveSystem I_*\nH = {x - 4}";
    let table = [
        ("1", "x - 1"),
        ("2", "x - 2"),
        ("I", "x - 3"),
        ("H", "x - 4"),
        ("F", "several"),
        ("K", "no system is called `K`"),
    ];
    check_all(&table, |name| named(several, Some(name)), mentions);
}

#[test]
fn julia_numbers_have_julia_types() {
    let table = [
        ("[0.5, 1//3][2]", "6004799503160661/18014398509481984"),
        ("(0.5, 1//3)[2]", "1/3"),
        ("Any[0.5, 1//3][2]", "1/3"),
        ("Float64[1//3][1]", "6004799503160661/18014398509481984"),
        ("[x, 1, 3][2]/[x, 1, 3][3]", "1/3"),
        ("2^(1//2)", "6369051672525773/4503599627370496"),
        ("√2", "6369051672525773/4503599627370496"),
        ("sqrt(big(9)/4)", "3/2"),
        ("(1e20 + 3 - 1e20 + 1)", "1"),
        ("(0.1 + 0.2)", "1351079888211149/4503599627370496"),
        ("(0.1f0 * 3)", "5033165/16777216"),
        ("1_000", "1000"),
        ("2^-2", "1/4"),
        ("(2//3)^-2", "9/4"),
        ("2^3(2)", "64"),
        ("6/2(3)", "1"),
        ("1//2(3)", "1/6"),
        ("2^big(70)", "1180591620717411303424"),
        ("(1 + 2im)//3", "(1/3 + 2/3*im)"),
        ("complex(1, 2)^2", "(-3 + 4*im)"),
    ];
    let constant = |number: &str| julia(&format!("System([x - {number}])")).replace("x - ", "");
    check_all(&table, constant, equal);
    // ⌊√2·2²⁵⁵⌉ is odd, and starts with these digits.
    assert!(constant("sqrt(big(2))").starts_with(
        "81877371507464127617551201542979628307507432471243237061821853600756754782485/"
    ));
    let table = [
        ("(10^10 + im)^2", "overflows Julia's 64-bit"),
        ("(3037000500im)*3037000500", "overflows"),
        ("10000000000000000000^3", "128-bit"),
        ("0x10", "plain decimal"),
        ("1e400", "range"),
        ("big(pi)", "only in doubles"),
        ("sqrt(-1)", "with `im`"),
    ];
    check_all(&table, constant, mentions);
}

#[test]
fn julia_updates_and_indices_from_the_end() {
    let scripts = [
        "a = 1\na += 1; a ^= 3; a -= 1 + 1; a //= 2\nSystem([x - a])",
        "f = x\ng = f\ng *= 2\nf -= 3\nSystem([f])",
        "c = [2, 3, 4]\nSystem([x - c[end - 1]])",
    ];
    all_mean_three(&scripts, julia);
}

#[test]
fn a_session_that_a_script_quotes_is_not_run() {
    let scripts = [
        "F = System([x - 3])\n#=\njulia> F = System([x - 2])\njulia> solve(F)\n=#\nsolve(F)",
        "a = 3\n\"\"\"\n    julia> a = 2\n    julia> solve([x - a])\n\"\"\"\ng() = 1\nsolve([x - a])",
    ];
    all_mean_three(&scripts, julia);
    let session = "i1 : R = QQ[x]\n\ni2 : F = {x - 2}\n";
    let scripts = [
        format!("F = {{x - 3}}\n-*\n{session}*-\nsolveSystem F"),
        format!("F = {{x - 3}}\ns = ///\n{session}///\nsolveSystem F"),
        format!("F = {{x - 3}}\nsolveSystem F\nend\n{session}"),
    ];
    all_mean_three(&scripts.each_ref().map(String::as_str), macaulay2);
}

#[test]
fn lines_that_were_pasted_at_a_prompt_are_not_lost() {
    let session = |below: &str| {
        let text =
            format!("-- a title\ni1 : R = QQ[x];\n\ni2 : a = 3;\n{below}\n\ni4 : F = {{x - a}};\n");
        named(&text, None)
    };
    assert_eq!(session("found = all of them!)"), "x - 3");
    assert!(session("\na = (\n2);").starts_with("refused:6:1: `a` may be assigned"));
}

#[test]
fn what_a_function_does_before_it_solves_counts() {
    let table = [
        ("g(f) = (push!(f, x); solve(f))\ng([x - 3])", "refused:2:9:"),
        (
            "g(c) = (c[1] = 2; solve([x - c[1]]))\ng([3])",
            "refused:2:9:",
        ),
        ("g(f) = (tweak(f); solve(f))\ng([x - 3])", "refused:2:9:"),
        (
            "g(F) = (F.expressions[1] = x; solve(F))\ng(System([x - 3]))",
            "refused:2:",
        ),
        (
            "g(a) = solve([x - 2])\ng(a, b) = 1\nF = System([x - 3])\ng(1, 2)",
            "several systems",
        ),
        (
            "G = System([x - 1])\nF = System([x - 3])\nS = solve(G)\ntrack(Tracker(StraightLineHomotopy(G, F)), S)",
            "solved in this script: (1) `G`, (2) `F`",
        ),
        (
            "@polyvar y\nsolve([y - 0.5, 10^10*y*10^10])",
            "may overflow",
        ),
        ("@polyvar y z\nsolve([y - 1 + 0*z])", "keep z"),
        ("@polyvar y z\nsolve([y - z^0])", "keep z"),
    ];
    check_all(&table, julia, mentions);
    let changed = "g = P -> (P.PolyMap = matrix{{x}}; solveSystem P)\ng polySystem {x - 3}";
    assert!(macaulay2(changed).starts_with("refused:2:"));
}

#[test]
fn julia_variables_and_sessions() {
    let table = [
        (
            "n = 2\n@var w[1:n+1]\nSystem([w[1] - 3, w[n], w[end]])",
            "variables: w₁, w₂, w₃ | w₁ - 3 | w₂ | w₃",
        ),
        (
            "v = @var y x\nSystem([x - 1, y], collect(v))",
            "variables: y, x | x - 1 | y",
        ),
        (
            "@var y[1:2, 1:2]\nSystem([y[1, 2] - 1, y[2, 2]]; variables = y[:, 2])",
            "variables: y₁₋₂, y₂₋₂ | y₁₋₂ - 1 | y₂₋₂",
        ),
        (
            "@var x a\nparameters = [a]\nSystem([x - a]; parameters)",
            "parameters: a | x - a",
        ),
        (
            "julia> @var x\n(x,)\n\njulia> a = 2\n2\na = 3\n\njulia> F = System([x -\n       a]);\n\njulia> ",
            "x - 3",
        ),
        (
            "julia> F = build()\nSystem of length 1\n 1 variables: x\n\n -2 + x\n\n\
             julia> G = build(3)\nSystem of length 1\n 1 variables: x\n\n -3 + x\n\njulia> solve(G)\nResult with 1 solution\n",
            "-3 + x",
        ),
        (
            "julia> @var x\njulia> a = 3\njulia> a = (2\nERROR: syntax: incomplete\njulia> System([x - a])",
            "x - 3",
        ),
    ];
    check_all(&table, |text| named(text, None), equal);
    let printed = "julia> @var x\njulia> a = 3\njulia> report()\na = 2\n\njulia> System([x - a])";
    assert!(named(printed, None).starts_with("refused:4:1:"));
    let failed = "julia> @var x\njulia> a = 3\njulia> foo(); a = 2\nERROR: UndefVarError\njulia> System([x - a])";
    assert!(named(failed, None).starts_with("refused:3:"));
}

#[test]
fn macaulay2_scripts() {
    let scripts = [
        "F = {x - 2}\nG = {x - 3}\ns = realPoints solveSystem(G, Precision => 100)",
        "F = {x - 2}\nG = {x - 3}\ntrack(F, G, {{2}})",
        "S = QQ[y]\nuse R\nF = {x - 3}",
        "F = {x - 3}\nsolveSystem F\nR = QQ[x]\nF = {x - 2}",
        "assert not false\nF = {x - 3}",
        "f_1 = x - 3\nF = {f_1}",
        "I = ideal(x - 3)\nv = {x}\nd = dim I\npoints = {{3}}",
        "F = {x - 3}\nend--\nrestart\nload \"solve.m2\"\nsolveSystem F",
        "a = 2\nrestart\nload \"polycert.m2\"\nR = QQ[x]\nF = {x - 3}\nsaveForPolycert(\"run\", F, solveSystem F)",
    ];
    all_mean_three(&scripts, macaulay2);
    assert_eq!(named("My system:\nR = QQ[x]\nF = {x - 3}", None), "x - 3");
    assert_eq!(named("kk = QQ\nR = kk[x]\nF = {x - 3}", None), "x - 3");
    let table = [
        (
            "f = x\nfor i from 1 to 3 do\n  f = f - 1\nF = {f}",
            "refused:4:3: `f` may be assigned here",
        ),
        (
            "a = 2\nvalue \"a = 3\"\nF = {x - a}",
            "refused:3:1: this needs Macaulay2",
        ),
        (
            "S = QQ[x]\nif true then use R\nF = {x - 3}",
            "refused:3:14: the variables may be those of another ring",
        ),
        ("f = x\nS = QQ[x]\nF = {f - x}", "two rings"),
        (
            "F = {x - 3}\nend\nload \"other.m2\"\nsolveSystem F",
            "refused:4:1:",
        ),
        (
            "G = {x - 3}\nH = append(G, x)",
            "several systems are defined",
        ),
        ("F = {x - 3}\nG = {x}\ns = mySolver G", "several systems"),
        (
            "P = polySystem {x - 3}\nP.PolyMap = matrix {{x}}\nsolveSystem P",
            "refused:3:",
        ),
        (
            "F = {x - 1}\nend\nF = {x - 2}",
            "refused:4:1: this is defined again below `end`",
        ),
        (
            "G = {x - 3}\nif true then F = reverse G",
            "(1) `F` (not readable)",
        ),
        ("waypoints = {.5, .25}", "no list of polynomials"),
        (
            "G = gateSystem(vars R, gateMatrix {{x}})\nmonodromySolve G",
            "refused:2:5: a gateSystem",
        ),
    ];
    check_all(&table, macaulay2, mentions);
    assert!(
        named(
            "(X0 := inputGate([x]); gateSystem(matrix {{X0}}, matrix {{X0}}))",
            None
        )
        .contains("a gateSystem")
    );
    let failed = "i1 : R = QQ[x]; a = 3;\n\ni2 : 1/0; a = 2\nstdio:2:2:(3): error: division by zero\n\ni3 : F = {x - a};\n";
    assert!(named(failed, None).starts_with("refused:3:"));
}

#[test]
fn deep_scripts_are_refused_without_overflow() {
    let forms = [
        ("(", ")"),
        ("[", "]"),
        ("{", "}"),
        ("-", ""),
        ("f(", ")"),
        ("x^", ""),
        ("a = ", ""),
        ("x -> ", ""),
        ("if x ", " end"),
        ("\"$(", ")\""),
    ];
    for (open, close) in forms {
        for depth in [3_000, 9_990, 50_000] {
            let deep = format!(
                "F = {}x{}",
                format!("{open} ").repeat(depth),
                close.repeat(depth)
            );
            assert!(julia(&deep).starts_with("refused"));
            assert!(macaulay2(&format!("{deep}\nsolveSystem G")).starts_with("refused"));
        }
    }
    let doubling = |step: &str| format!("f = [x]\n{}System(f)", step.repeat(60));
    assert!(macaulay2(&"x;".repeat(2_000_001)).contains("limit of 2000000 statements"));
    assert!(julia(&doubling("f = [f; f]\n")).contains("limit"));
}

/// What a notebook holds. Each cell has its count, its code and its value.
fn notebook(language: &str, cells: &[(Option<u32>, &str, &str)]) -> String {
    let cell = |&(count, code, value): &(Option<u32>, &str, &str)| {
        let output = json!({"output_type": "execute_result", "data": {"text/plain": value}});
        let lines: Vec<_> = code.split_inclusive('\n').collect();
        json!({"cell_type": "code", "execution_count": count, "source": lines, "outputs": [output]})
    };
    let title = json!({"cell_type": "markdown", "source": "a = 7"});
    let cells: Vec<Value> = [title].into_iter().chain(cells.iter().map(cell)).collect();
    let text =
        json!({"cells": cells, "metadata": {"kernelspec": {"language": language}}, "nbformat": 4});
    let folder = folder(&[("work.ipynb", text.to_string())]);
    let mut request = Request::default();
    request.path = Some(folder.path().join("work.ipynb"));
    match load(&request) {
        Ok(problem) => format!("{} at {}", plain(&problem.system), listed(&problem.points)),
        Err(error) => error.cause().to_owned(),
    }
}

#[test]
fn notebooks() {
    let both = "2-element Vector{Vector{ComplexF64}}:\n [2.0 + 0.0im]\n [-2.0 + 0.0im]";
    let one = "1-element Vector{Vector{Float64}}:\n [2.0]";
    let (start, solve) = (
        "@var x\na = 4",
        "F = System([x^2 - a])\nsolutions(solve(F))",
    );
    let read = "variables: x | x^2 - 4 at 2 0; -2 0";
    assert_eq!(
        notebook(
            "julia",
            &[
                (Some(1), start, "4"),
                (Some(2), solve, both),
                (Some(3), "positive(F)", one)
            ]
        ),
        read
    );
    assert_eq!(
        notebook(
            "julia",
            &[
                (Some(1), start, "4"),
                (Some(3), "b = 1", "1"),
                (Some(2), solve, both)
            ]
        ),
        read
    );
    let late = notebook(
        "julia",
        &[
            (Some(1), start, "4"),
            (Some(3), "a = 9", "9"),
            (Some(2), solve, both),
        ],
    );
    assert!(late.contains("restart the kernel"), "{late}");
    let update = format!("a = 2a\n{solve}");
    let repeated = |count, code| {
        notebook(
            "julia",
            &[(Some(1), "@var x\na = 2", ""), (Some(count), code, both)],
        )
    };
    assert_eq!(repeated(2, &update), read);
    assert!(repeated(3, &update).contains("run more than once"));
    assert!(repeated(3, "a *= 2\nF = System([x^2 - a])").contains("run more than once"));
    assert_eq!(
        notebook("julia", &[(Some(4), start, "4"), (Some(9), solve, both)]),
        read
    );
    let skipped = notebook(
        "julia",
        &[
            (Some(1), start, "4"),
            (None, "b = 1\na = 9", ""),
            (Some(2), solve, both),
        ],
    );
    assert!(
        skipped.starts_with("in cell 3, line 2: `a` may be assigned"),
        "{skipped}"
    );
    let shown = "System of length 1\n 1 variables: x\n\n x^2 - 4";
    assert_eq!(
        notebook(
            "julia",
            &[
                (Some(1), "F = build()", shown),
                (Some(2), "solutions(solve(F))", both)
            ]
        ),
        read
    );
    let cells = [
        (Some(1), "R = CC[x];\n\nF = {x^2 - 4};", "F = {}"),
        (Some(2), "solveSystem F", "o3 = {{2}, {-2}}\n\no3 : List"),
    ];
    assert_eq!(notebook("Macaulay2", &cells), read);
    assert!(notebook("python", &cells).contains("only notebooks of Julia and Macaulay2"));
}
