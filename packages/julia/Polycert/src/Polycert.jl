"""
Certifies the solutions of HomotopyContinuation.jl with the program `polycert`.

This package follows the source of HomotopyContinuation.jl 2.x. It has not been run.
"""
module Polycert

using HomotopyContinuation: MonodromyResult, Result, System, parameters, solutions, variables
import JSON

export polycert, polycert_solve, write_polycert_input, PolycertResult

include("save.jl")
using .PolycertInput: exact, refuse, spelled, written

coordinate(z) = isfinite(z) ? exact(z) : ["NaN", "NaN"]

# The points, and the parameters' values that go with them.
solved(points, given) = (points, something(given, []))
solved(result::Result, given) = solved(solutions(result; only_nonsingular = false), given)
function solved(result::MonodromyResult, given)
    given === nothing || refuse("a MonodromyResult has its own values of the parameters")
    (solutions(result), parameters(result))
end

"""
    write_polycert_input(path, F::System, points; parameter_values = nothing)

Write the file that [`polycert`](@ref) would certify, for `polycert certify FILE` to read later.
"""
function write_polycert_input(path::AbstractString, F::System, points; parameter_values = nothing)
    rows, given = solved(points, parameter_values)
    n = length(parameters(F))
    length(given) == n || refuse("expected parameter_values for $n parameters, not $(length(given))")
    equations, groups, projective = written(F)
    input = (
        format = "polycert-input",
        version = 1,
        variables = spelled.(variables(F)),
        parameters = String[spelled(p) for p in parameters(F)],
        groups = [(variables = spelled.(group), projective = projective) for group in groups],
        equations = equations,
        parameter_values = n == 0 ? nothing : [exact(p) for p in vec(collect(given))],
        points = [[coordinate(z) for z in row] for row in rows],
    )
    # The file appears under its name only when it is whole.
    write(path * ".tmp", JSON.json(input))
    mv(path * ".tmp", path; force = true)
end

"""
What polycert proved. The dictionaries have the fields of its JSON report.

- `answer`: the numbers of `"solutions"`, `"real"` and `"positive"` ones, `"complete"`, `"assumptions"` and more.
- `verdicts`: `:certified`, `:rejected` or `:pending` for each point, in order.
- `points`: each point's `"reason"`, `"assumptions"` and, if it is certified, `"enclosure"`.
- `success`: whether the command's exit status was 0.
- `warnings`, and the whole job as `report`.
- `solutions`: those that [`polycert_solve`](@ref) found, which has no `verdicts` or `points`. Otherwise `nothing`.
"""
struct PolycertResult
    answer::AbstractDict
    verdicts::Vector{Symbol}
    points::Vector{Dict{String,Any}}
    success::Bool
    warnings::Vector{String}
    report::AbstractDict
    solutions::Union{Nothing,Vector{Vector{ComplexF64}}}
end

function Base.show(io::IO, r::PolycertResult)
    print(io, r.answer["statement"])
    counts = ["$(count(==(v), r.verdicts)) $v" for v in (:certified, :rejected, :pending)]
    r.solutions === nothing && print(io, "\n", join(counts, ", "))
    assumed = unique([r.answer["assumptions"]; [s for p in r.points for s in p["assumptions"]]])
    foreach(s -> print(io, "\nAssuming: ", s), assumed)
    foreach(s -> print(io, "\nConflict: ", s), r.report["conflicts"])
    foreach(s -> print(io, "\nWarning: ", s), r.warnings)
    r.answer["next_step"] === nothing || print(io, "\nTry: ", r.answer["next_step"])
end

# Of the algorithms' entries for a row, the first that decides it, and with no assumptions if there is one.
function verdict(algorithms, row)
    opinions = [
        Dict{String,Any}(a["points"][row]..., "algorithm" => a["name"], "assumptions" => a["assumptions"])
        for a in algorithms
    ]
    decided = filter(p -> p["status"] != "pending", opinions)
    if length(unique([p["status"] for p in decided])) > 1
        reason = "the algorithms conflict"
        return Dict{String,Any}("index" => row, "status" => "pending", "reason" => reason, "assumptions" => [])
    end
    first([filter(p -> isempty(p["assumptions"]), decided); decided; opinions])
end

# The job that a command reports on F and its points.
function run_command(
    verb, F, points; parameter_values = nothing, conditions = [], options = [], executable = "polycert",
)
    words = String[["--where=" * c for c in vcat(conditions)]; string.(options)]
    mktempdir() do folder
        file, out, err = [joinpath(folder, name) for name in ("input.json", "out", "err")]
        write_polycert_input(file, F, points; parameter_values = parameter_values)
        command = ignorestatus(`$executable $verb $file --json --no-config $words`)
        process = run(pipeline(command; stdout = out, stderr = err))
        json = read(out, String)
        # Status 1 still has a report: a point is pending, or the answer is not the one required.
        if !(process.exitcode in (0, 1) && process.termsignal == 0 && startswith(json, "{\"schema\":1,"))
            error("polycert gave no report: " * read(err, String))
        end
        only(JSON.parse(json)["jobs"])
    end
end

"""
    polycert(F::System, points; parameter_values = nothing, conditions = [], options = [], executable = "polycert")

Return the answer for `F` and a verdict on each point, as a [`PolycertResult`](@ref).

`points` is a `Result`, a `MonodromyResult` or a vector of vectors. The rows of a `Result` are
`solutions(result; only_nonsingular = false)`. `conditions`, such as `"positive"` or `"x < 1"`, narrow the answer,
and `options` are more words for `polycert certify`. Every number is passed exactly; anything that cannot be is an error.
"""
function polycert(F::System, points; keywords...)
    job = run_command(["certify"], F, points; keywords...)
    rows = Dict{String,Any}[verdict(job["algorithms"], row) for row in 1:job["rows"]]
    verdicts = Symbol[Symbol(p["status"]) for p in rows]
    PolycertResult(job["answer"], verdicts, rows, job["success"], job["warnings"], job, nothing)
end

"""
    polycert_solve(F::System; parameter_values = nothing, conditions = [], options = [], executable = "polycert")

Find the solutions of `F` with `polycert solve`, and return them with the answer, as a [`PolycertResult`](@ref).

The keywords are those of [`polycert`](@ref). `options` cannot have `--output` or `--output-format`.
"""
function polycert_solve(F::System; keywords...)
    mktempdir() do folder
        file = joinpath(folder, "solutions.txt")
        job = run_command(["solve", "--output", file, "--output-format", "julia"], F, []; keywords...)
        # A count, and then the parts of each coordinate. `read_solutions` cannot read a list of none.
        parts = parse.(Float64, split(read(file, String))[2:end])
        coordinates = complex.(parts[1:2:end], parts[2:2:end])
        found = Vector{ComplexF64}[collect(p) for p in Iterators.partition(coordinates, length(variables(F)))]
        PolycertResult(job["answer"], [], [], job["success"], job["warnings"], job, found)
    end
end

end
