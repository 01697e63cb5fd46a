# These tests have not been run. They need `polycert` on the PATH.

using HomotopyContinuation, Polycert, Test

@var x y a

@testset "the answer and the verdicts" begin
    F = System([x^2 + y^2 - 4, x^2 - y - 1])
    r = polycert(F, [solutions(solve(F)); [[5.0 + 0im, 1.0im]]])
    @test r.verdicts == [fill(:certified, 4); :rejected]
    @test [r.answer[key] for key in ("solutions", "real", "positive", "complete")] == [4, 2, 1, "all"]
    @test polycert(F, solve(F); conditions = "x < 0").answer["solutions"] == 1
end

@testset "solving" begin
    F = System([x^2 + y^2 - a, x * y - 2]; parameters = [a])
    r = polycert_solve(F; parameter_values = [5], conditions = "x > y")
    @test r.success && sort([round.(Int, real(p)) for p in r.solutions]) == [[-1, -2], [2, 1]]
    @test isempty(polycert_solve(F; parameter_values = [5], conditions = "x > 3").solutions)
end

@testset "only homogeneous polynomials are projective" begin
    is_projective(equations...) = Polycert.written(System([equations...]; variables = [x, y]))[3]
    @test is_projective(x^2 - 0.1 * y^2)
    @test is_projective((x + 1) * y - y - x^2)
    @test !is_projective(cos(x) + cos(y) - 1, sin(x) - sin(y))
    @test !is_projective(x * cos(y) - y, x - y)
    @test_throws ArgumentError is_projective((x + 0.5) * y - 0.5 * y - x^2)
end

@testset "a saved square keeps its double root" begin
    mktempdir() do folder
        Polycert.save_for_polycert(folder, System([(x - 0.1)^2]), [[0.1]])
        @test occursin("Exactly 1 solution", read(`polycert certify $folder`, String))
    end
end

@testset "no bit is lost" begin
    F = System([x - 0.1 + a]; parameters = [a])
    @test polycert(F, [[0.0]]; parameter_values = [1 // 10]).answer["positive"] == 1
    G = setprecision(() -> System([x - (1 + big(2.0)^-400) + a]; parameters = [a]), BigFloat, 512)
    @test polycert(G, [[0.0]]; parameter_values = [1]).answer["positive"] == 1
    @test_throws ArgumentError polycert(F, [[0.0]])
    @test_throws ArgumentError polycert(F, [[0.0]]; parameter_values = [pi])
end
