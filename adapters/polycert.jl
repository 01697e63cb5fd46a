# Saves a system and its solutions for polycert, without losing a bit.
#
#     include("polycert.jl")
#     save_for_polycert("run", F, solutions(result))
#     save_for_polycert("run", F, solutions(result); parameter_values = p)
#
# F is a System. Then run `polycert certify run`.
#
# These lines follow the source of HomotopyContinuation.jl 2.x. They have not been run.

using HomotopyContinuation

# A double is a fraction, so every coefficient can be written exactly.
function polycert_fraction(x::Real)
    q = Rational{BigInt}(x)
    string(numerator(q), "/", denominator(q))
end

function polycert_polynomial(f::Expression, symbols::Vector{Variable})
    terms = String[]
    for (exponents, coefficient) in ModelKit.to_dict(ModelKit.expand(f), symbols)
        c = ModelKit.to_number(coefficient)
        number = "($(polycert_fraction(real(c))) + $(polycert_fraction(imag(c)))*im)"
        powers = ["\"$x\"^$k" for (x, k) in zip(symbols, exponents) if k > 0]
        push!(terms, join([number; powers], "*"))
    end
    isempty(terms) ? "0" : join(terms, " + ")
end

function save_for_polycert(folder::AbstractString, F::System, points; parameter_values = nothing)
    mkpath(folder)
    names(symbols) = join(["\"$x\"" for x in symbols], ", ")
    # Each file appears under its name only when it is whole.
    function save(write_to, name)
        path = joinpath(folder, name)
        write_to(path * ".tmp")
        mv(path * ".tmp", path; force = true)
    end
    lines = ["variables: " * names(variables(F))]
    isempty(parameters(F)) || push!(lines, "parameters: " * names(parameters(F)))
    heading = ModelKit.is_homogeneous(F) ? "projective: " : "group: "
    for group in something(variable_groups(F), [variables(F)])
        push!(lines, heading * names(group))
    end
    for f in expressions(F)
        push!(lines, polycert_polynomial(f, [variables(F); parameters(F)]))
    end
    save(path -> write(path, join(lines, "\n") * "\n"), "system.txt")
    if parameter_values !== nothing
        values = ["$(polycert_fraction(real(p))) $(polycert_fraction(imag(p)))\n" for p in parameter_values]
        save(path -> write(path, "$(length(values))\n\n" * join(values)), "parameters.txt")
    end
    save(path -> write_solutions(path, points), "solutions.txt")
end
