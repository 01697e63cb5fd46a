//! What Macaulay2's syntax and functions may do when they run.

use super::evaluate::arguments;
use crate::script::{Builtin, Expr, Kind, Place, Search, Semantics};
use std::collections::HashMap;
use std::sync::LazyLock;

static BUILTINS: LazyLock<HashMap<&str, Builtin>> = LazyLock::new(|| {
    Builtin::table(&[
        (
            Builtin::Solver,
            "solveSystem track trackPaths refine solveFamily monodromySolve sparseMonodromySolve \
             bertiniZeroDimSolve zeroDimSolve",
        ),
        (
            Builtin::Harmless,
            "print toString toExternalString net netList peek describe concatenate close openOut flush \
             makeDirectory saveForPolycert needsPackage loadPackage setRandomSeed setDefault assert error \
             instance method currentTime cpuTime length numgens gens generators vars numRows numColumns \
             dim codim degree degrees random sub substitute promote lift evaluate diff jacobian det \
             determinant rank norm abs realPart imaginaryPart sqrt exp log sin cos tan toCC toRR numeric \
             cot sec csc asin acos atan sinh cosh tanh asinh \
             point coordinates status realPoints isRealPoint sortSolutions areEqual",
        ),
        (
            Builtin::Passing,
            "ideal polySystem equations matrix transpose entries flatten toList toSequence apply scan \
             select all any first last take drop append prepend join sort unique tally sum product min \
             max minors gb mingens saturate radical VerticalList",
        ),
        (Builtin::Setting, "GF monoid use"),
        (
            Builtin::Loading,
            "value load needs input capture erase clearAll restart globalAssign installMethod",
        ),
        (Builtin::Stopping, "end exit quit"),
    ])
});

/// The options of solvers that leave the system and the order of its variables as they are.
pub(super) const OPTIONS: &str = "Software PostProcess Precision Predictor MultistepDegree gamma \
    tDegree tStep tStepMin stepIncreaseFactor numberSuccessesBeforeIncrease maxCorrSteps \
    CorrectorTolerance EndZoneFactor InfinityThreshold SingularConditionNumber ResidualTolerance \
    ErrorTolerance Bits Iterations Normalize Projectivize NoOutput SLP SLPcorrector SLPpredictor \
    Verbose numThreads randomSeed computingPrecision seeProgress NumberOfNodes NumberOfEdges \
    NumberOfRepeats BatchSize Potential EdgesSaturated SelectEdgeAndDirection GraphInitFunction \
    AugmentGraphFunction AugmentNodeCount AugmentEdgeCount AugmentNumberOfRepeats PointArrayTol \
    TargetSolutionCount StoppingCriterion Randomizer FilterCondition Equivalencer TopDirectory \
    M2Precision UseRegeneration OutputStyle NameSolutionsFile NameMainDataFile \
    BertiniInputConfiguration Strategy Tolerance Basis Multiplier";

/// How many arguments a solver may have, apart from options. A further one may be a table of them.
pub(super) fn arities(solver: &str) -> &'static [usize] {
    match solver.rsplit('$').next() {
        Some("track" | "trackPaths") => &[3],
        Some("refine") => &[2],
        Some("solveFamily") => &[1, 2],
        Some("monodromySolve") => &[1, 3],
        _ => &[1],
    }
}

pub(super) fn builtin(name: &str) -> Builtin {
    let unqualified = name.rsplit('$').next().unwrap_or(name);
    BUILTINS
        .get(unqualified)
        .copied()
        .unwrap_or(Builtin::Unknown)
}

/// Whether a name is that of an earlier output, such as `oo` or `o5`.
pub(super) fn is_output_label(name: &str) -> bool {
    let is_label =
        |rest: &str| rest.bytes().all(|b| b == b'o') || rest.bytes().all(|b| b.is_ascii_digit());
    name.len() > 1 && name.strip_prefix('o').is_some_and(is_label)
}

pub(super) fn describe<'t, L: Semantics<'t>>(
    expr: Expr<'t>,
    place: Place,
    search: &mut Search<'_, 't, L>,
) {
    let (parts, head) = (expr.children(), expr.head());
    match (expr.kind(), head) {
        (Kind::Call, _) if parts[1].kind() == Kind::Brackets => {
            search.effects.setting = Some(parts[1]);
            search.visit(parts, place.kept(true));
        }
        // A ring that is only looked at, as in `numgens ring I`, gives nothing to any name.
        (Kind::Call, _) if parts[0].is(Kind::Name, "ring") && !place.is_kept => {
            search.visit([parts[1]], place)
        }
        (Kind::Call, _) => {
            let function = parts[0].bare();
            search.call(
                function,
                function.name().map(|_| function),
                &arguments(parts[1]),
                place,
            );
        }
        (Kind::Function, _) => search.function(expr, place),
        (Kind::Binary, "<-") => search.effects.loading = Some(expr),
        (Kind::Binary, "." | ".?") => search.visit([parts[0]], place),
        (Kind::Binary, "and" | "or" | "??") | (Kind::Keyword, _) => {
            search.visit(parts, place.uncertain())
        }
        (Kind::Binary, "==" | "===" | "!=" | "=!=" | "<=" | ">=" | "<<")
        | (Kind::Prefix, "<<" | "#") => {
            search.visit(parts, place.kept(false));
        }
        (Kind::Binary, _) if head.ends_with('=') && !head.starts_with('<') => {
            assign(parts[0], head == ":=", place, search);
            search.visit([parts[1]], place.kept(true));
        }
        (Kind::Binary, "//") => search.pipe(parts[1], parts[0], place),
        (Kind::Binary, "\\\\") => search.pipe(parts[0], parts[1], place),
        // These may give their operands to a function, or make a ring of them.
        (Kind::Binary, "/" | "\\" | "**")
        | (Kind::Prefix, "return" | "break" | "continue" | "throw") => {
            search.visit(parts, place.kept(true))
        }
        _ => search.visit(parts, place),
    }
}

/// The left side of an assignment.
fn assign<'t, L: Semantics<'t>>(
    target: Expr<'t>,
    is_local: bool,
    place: Place,
    search: &mut Search<'_, 't, L>,
) {
    match (target.kind(), target.head()) {
        (Kind::Name, _) if is_local && place.in_function => search.declare(target, place),
        (Kind::Name, _) => search.assign(target, place),
        (Kind::Tuple | Kind::Block, _) => target
            .backwards()
            .for_each(|part| assign(part, is_local, place, search)),
        (Kind::Binary, "_" | "#" | ".") if !is_local => {
            search.effects.mutation = Some(target);
            if target.head() == "_" && target.first().kind() == Kind::Name {
                search.assign(target.first(), place);
            }
            search.visit([target], place.kept(true));
        }
        _ => search.effects.redefinition = Some(target),
    }
}
