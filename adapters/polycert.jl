# Saves a system and its solutions for polycert, without losing a bit.
#
#     include("polycert.jl")
#     save_for_polycert("run", F, solutions(result))
#     save_for_polycert("run", F, solutions(result); parameter_values = p)
#
# F is a System. Then run `polycert certify run`. The package Polycert has this file too, as save.jl.
#
# These lines follow the source of HomotopyContinuation.jl 2.x. They have not been run.

module PolycertInput

using HomotopyContinuation: ModelKit, System, expressions, parameters, variable_groups, variables, write_solutions

refuse(reason) = throw(ArgumentError(reason))

# A floating-point number is a fraction, so it can be written exactly.
function fraction(x::Union{Integer,Rational,AbstractFloat})
    isfinite(x) || refuse("the number $x is not finite")
    q = Rational{BigInt}(x)
    isone(denominator(q)) ? string(numerator(q)) : string(numerator(q), "/", denominator(q))
end
fraction(x) = refuse("$x, of type $(typeof(x)), cannot be passed exactly")

exact(z) = [fraction(real(z)), fraction(imag(z))]

const RESERVED = ("im", "pi", "exp", "log", "sin", "cos", "tan", "sinh", "cosh")

# Any but a plain name goes in quotes, so that it cannot be read as a formula, a constant or a function.
function spelled(symbol)
    name = string(symbol)
    any(c -> c == '"' || c == '\\' || iscntrl(c), name) && refuse("the name $(repr(name)) cannot be passed")
    is_plain = occursin(r"^[A-Za-zΑ-Ωα-ω][A-Za-zΑ-Ωα-ω0-9_]*([₀-₉]+(₋[₀-₉]+)*)?$", name) && !(name in RESERVED)
    is_plain ? name : "\"" * name * "\""
end

const OPERATORS = Dict(:Add => "+", :Mul => "*", :Pow => "^")
const FUNCTIONS = (:Sin, :Cos, :Tan, :Sinh, :Cosh, :Log)
const CONSTANTS = Dict("pi" => "(pi)", "E" => "(exp(1))", "exp(1)" => "(exp(1))")

# `to_number` rounds to BigFloat's current precision. The text has all but two of the number's own digits,
# and a digit has fewer than 4 bits.
function number(e)
    ModelKit.class(e) in (:RealMPFR, :ComplexMPC) || return ModelKit.to_number(e)
    setprecision(() -> ModelKit.to_number(e), BigFloat, 4 * length(string(e)) + 64)
end

# In some versions, the items point into their vector.
function operands(e)
    items = ModelKit.args(e)
    GC.@preserve items [copy(items[i]) for i in 1:length(items)]
end

# The expression as it stands: expanding it would round floating-point coefficients.
function formula(e)
    kind = ModelKit.class(e)
    kind == :Symbol && return spelled(e)
    kind == :Constant && haskey(CONSTANTS, string(e)) && return CONSTANTS[string(e)]
    if kind in ModelKit.NUMBER_TYPES
        a, b = exact(number(e))
        return b == "0" ? "($a)" : "($a+($b)*im)"
    end
    haskey(OPERATORS, kind) || kind in FUNCTIONS || refuse("$e, of class $kind, cannot be passed")
    parts = String[formula(operand) for operand in operands(e)]
    kind in FUNCTIONS && return "(" * lowercase(string(kind)) * "(" * only(parts) * "))"
    "(" * join(parts, OPERATORS[kind]) * ")"
end

# The exponent of a power, if it is a whole number and not negative.
function whole_exponent(e)
    ModelKit.class(e) == :Pow || return nothing
    k = operands(e)[2]
    ModelKit.class(k) == :Integer && number(k) >= 0 ? Int(number(k)) : nothing
end

# The degree in the names of `group`, if e is a polynomial in `unknowns` that is homogeneous as written.
# The solver's `is_homogeneous` will not do: it takes cos(x) for a coefficient.
function homogeneous_degree(e, group, unknowns)
    kind = ModelKit.class(e)
    kind == :Symbol && return string(e) in group ? 1 : 0
    (kind == :Constant || kind in ModelKit.NUMBER_TYPES) && return 0
    k = whole_exponent(e)
    if k === nothing && kind != :Add && kind != :Mul
        return any(x -> string(x) in unknowns, variables(e)) ? nothing : 0
    end
    degrees = [homogeneous_degree(operand, group, unknowns) for operand in operands(e)]
    any(d -> d === nothing, degrees) && return nothing
    kind == :Mul && return sum(degrees)
    kind == :Pow && return k * degrees[1]
    all(d -> d == degrees[1], degrees) ? degrees[1] : nothing
end

# Whether `expand` can neither round nor cancel a divisor.
function expands_exactly(e)
    kind = ModelKit.class(e)
    kind in (:Symbol, :Constant, :Integer, :Rational, :Complex) && return true
    (kind == :Add || kind == :Mul || whole_exponent(e) !== nothing) && all(expands_exactly, operands(e))
end

# The equations, each homogeneous as written in every group; or nothing, if F is not projective.
function homogeneous_forms(F, groups)
    all(group -> length(group) > 1, groups) || return nothing
    unknowns, names = Set(string.(variables(F))), [Set(string.(group)) for group in groups]
    is_form(f) = all(group -> homogeneous_degree(f, group, unknowns) !== nothing, names)
    forms, inexact = [], nothing
    for (index, f) in enumerate(expressions(F))
        if is_form(f)
            push!(forms, f)
            continue
        end
        push!(forms, ModelKit.expand(f))
        is_form(last(forms)) || return nothing
        expands_exactly(f) || (inexact = index)
    end
    inexact === nothing || refuse(
        "equation $inexact is homogeneous only once expanded, and that could change it: " *
        "make the System from the expanded equation",
    )
    forms
end

# The equations as text, the groups of variables, and whether those are projective.
function written(F)
    groups = something(variable_groups(F), [variables(F)])
    forms = homogeneous_forms(F, groups)
    (String[formula(f) for f in something(forms, expressions(F))], groups, forms !== nothing)
end

function save(folder::AbstractString, F::System, points; parameter_values = nothing)
    listed(symbols) = join(spelled.(symbols), ", ")
    equations, groups, projective = written(F)
    lines = ["variables: " * listed(variables(F))]
    isempty(parameters(F)) || push!(lines, "parameters: " * listed(parameters(F)))
    for group in groups
        push!(lines, (projective ? "projective: " : "group: ") * listed(group))
    end
    mkpath(folder)
    # Each file appears under its name only when it is whole.
    function put(write_to, name)
        file = joinpath(folder, name)
        write_to(file * ".tmp")
        mv(file * ".tmp", file; force = true)
    end
    put(path -> write(path, join([lines; equations], "\n") * "\n"), "system.txt")
    if parameter_values !== nothing
        given = [join(exact(p), " ") * "\n" for p in parameter_values]
        put(path -> write(path, "$(length(given))\n\n" * join(given)), "parameters.txt")
    end
    put(path -> write_solutions(path, points), "solutions.txt")
end

end

save_for_polycert(arguments...; keywords...) = PolycertInput.save(arguments...; keywords...)
