//! What Julia's syntax, macros and functions may do when they run.

use super::evaluate::function_name;
use super::grammar::signature;
use super::tokens::{Level, operator, word};
use crate::script::{Builtin, Expr, Kind, Place, Search, Semantics};
use std::collections::HashMap;
use std::sync::LazyLock;

static BUILTINS: LazyLock<HashMap<&str, Builtin>> = LazyLock::new(|| {
    Builtin::table(&[
        (
            Builtin::Solver,
            "solve monodromy_solve certify StraightLineHomotopy",
        ),
        (
            Builtin::Harmless,
            "print println printstyled show display string repr write writedlm save close flush mkpath \
             joinpath write_solutions write_parameters save_for_polycert read_solutions read_parameters \
             length size ndims typeof isempty eachindex time randn zeros ones round abs norm det \
             rank sqrt exp log sin cos tan big error differentiate subs expand evaluate jacobian \
             cbrt log2 log10 cot sec csc asin acos atan sinh cosh tanh asinh \
             degree degrees nvariables nparameters mixed_volume paths_to_track is_homogeneous \
             find_start_pair newton nsolutions nreal seed!",
        ),
        (
            Builtin::Passing,
            "System CompiledSystem InterpretedSystem MixedSystem variables parameters expressions \
             solutions real_solutions results open map foreach filter count all any sum prod maximum \
             minimum first last enumerate zip sort unique collect copy deepcopy vec vcat hcat real \
             imag float rand",
        ),
        (Builtin::Setting, "setprecision setrounding"),
        (
            Builtin::Loading,
            "include includet include_string eval evalfile Main Core ans Out parentmodule",
        ),
        (Builtin::Stopping, "exit"),
    ])
});

/// The keywords of solvers that are understood, or leave the system as it is.
pub(super) const KEYWORDS: &str = "variables variable_ordering variable_groups parameters \
    start_parameters target_parameters generic_parameters p₁ p₀ transform_parameters seed compile \
    show_progress threading catch_interrupt start_system only_torus only_non_zero gamma γ \
    tracker_options endgame_options stop_early_cb transform_result flatten iterator_only bitmask \
    max_precision refine_solution extended_certificate options warning check_startsolutions \
    group_action group_actions equivalence_classes loop_finished_callback parameter_sampler \
    duplicate_check trace_test trace_test_tol target_solutions_count timeout min_solutions \
    max_loops_no_progress reuse_loops permutations distance triangle_inequality \
    unique_points_atol unique_points_rtol single_loop_per_start_solution";

/// Macros that run their last argument once, where they stand.
pub(super) const TRANSPARENT: &[&str] = &[
    "@time",
    "@timev",
    "@showtime",
    "@show",
    "@elapsed",
    "@timed",
    "@allocated",
];

/// Macros that do no more than run their arguments, and print, save or time them.
const HARMLESS: &[&str] = &[
    "@info",
    "@warn",
    "@error",
    "@debug",
    "@assert",
    "@printf",
    "@sprintf",
    "@save",
    "@test",
    "@testset",
    "@btime",
    "@benchmark",
    "@belapsed",
    "@showprogress",
    "@threads",
    "@inbounds",
    "@view",
    "@views",
    "@inline",
    "@__DIR__",
    "@__FILE__",
];

pub(super) fn is_declaration(name: &str) -> bool {
    matches!(name, "@var" | "@polyvar")
}

/// By Julia's convention, a function that changes its arguments has a `!` in its name.
pub(super) fn builtin(name: &str) -> Builtin {
    match BUILTINS.get(name) {
        Some(&known) => known,
        None if name.len() > 1 && name.ends_with('!') => Builtin::Mutating,
        None => Builtin::Unknown,
    }
}

/// What follows `@var`, whether blanks or commas part it.
pub(super) fn declared(declaration: Expr) -> Vec<Expr> {
    let items = declaration.children().into_iter();
    let spread = items.flat_map(|item| match item.kind() {
        Kind::Tuple => item.children(),
        _ => vec![item],
    });
    spread.collect()
}

/// What a definition defines, unless the function has no name.
pub(super) fn defined(function: Expr) -> Option<Expr> {
    let head = function.first();
    match function.head() {
        "->" | "do" => None,
        _ => signature(head)
            .map(Expr::first)
            .or(head.name().map(|_| head)),
    }
}

pub(super) fn is_identifier(expr: Expr) -> bool {
    expr.name().is_some_and(|name| !word(name).is_empty())
}

pub(super) fn parameters(function: Expr) -> Vec<Expr> {
    let head = function.first();
    match (signature(head), head.kind()) {
        (Some(call), _) => call.children().split_off(1),
        (None, Kind::Tuple | Kind::Block) => head.children(),
        (None, _) => vec![head],
    }
}

pub(super) fn argument(argument: Expr) -> Expr {
    let inside = if argument.kind() == Kind::Named {
        argument.last()
    } else {
        argument
    };
    match inside.is(Kind::Binary, "=") {
        true => inside.last(),
        false => inside,
    }
}

pub(super) fn describe<'t, L: Semantics<'t>>(
    expr: Expr<'t>,
    place: Place,
    search: &mut Search<'_, 't, L>,
) {
    let (parts, head) = (expr.children(), expr.head());
    match (expr.kind(), head) {
        (Kind::Call, "(") => call(parts[0], &parts[1..], place, search),
        (Kind::Binary, "|>") => call(parts[1], &parts[..1], place, search),
        (Kind::Call, _) | (Kind::Binary, ".|>" | "do") => search.visit(parts, place.kept(true)),
        (Kind::Binary, ".") => search.visit([parts[0]], place),
        (Kind::Binary, "&&" | "||") => search.visit(parts, place.uncertain()),
        (Kind::Binary, _) => match operator(head).map(|(_, level)| level) {
            Some(Level::Assignment) if head.starts_with('.') => {
                search.effects.mutation = Some(expr);
                search.visit(parts, place.kept(true));
            }
            Some(Level::Assignment) if head != "~" => {
                assign(parts[0], place, search);
                search.visit(parts[usize::from(head == "=")..].to_vec(), place.kept(true));
            }
            None | Some(Level::Sum | Level::Product | Level::Power | Level::Comparison)
                if head != "∘" =>
            {
                search.visit(parts, place.kept(false));
            }
            _ => search.visit(parts, place),
        },
        (Kind::Text, _) => search.visit(parts, place.kept(false)),
        (Kind::Tuple, "(") if parts.iter().all(|part| part.kind() != Kind::Named) => {
            search.arguments(&parts, place)
        }
        (Kind::Function, _) => {
            match defined(expr) {
                Some(name)
                    if head == "macro" || !is_identifier(name) && name.last().head() != "show" =>
                {
                    search.effects.redefinition = Some(name);
                }
                Some(name) if is_identifier(name) => assign(name, place, search),
                _ => {}
            }
            search.function(expr, place);
        }
        (Kind::Keyword, "global") => {
            let target = if expr.last().kind() == Kind::Tuple {
                expr.last()
            } else {
                expr.last().first()
            };
            let names = target.all().filter(|part| part.kind() == Kind::Name);
            let chained = expr.assignments().map(|(name, _)| name);
            names
                .chain(chained)
                .for_each(|name| search.assign(name, place));
            search.visit(parts, place);
        }
        (Kind::Keyword, "local") => {
            search.declare(expr.last(), place);
            search.visit(parts, place);
        }
        (Kind::Keyword, "return") => search.visit(parts, place.kept(true)),
        (Kind::Keyword, _) => search.visit(parts, place.uncertain()),
        (Kind::Macro, _) if is_declaration(head) => {
            for item in declared(expr) {
                assign(item.first(), place, search);
                search.visit(item.backwards().take(1), place.kept(false));
            }
        }
        (Kind::Macro, _) if TRANSPARENT.contains(&head) => search.visit(parts, place),
        (Kind::Macro, _) => {
            if head == "@." {
                search.effects.mutation = Some(expr);
            } else if head.starts_with('@') && !HARMLESS.contains(&head) {
                search.effects.loading = Some(expr);
            }
            // After a logging macro, `a = 1` labels a value.
            match head {
                "@info" | "@warn" | "@error" | "@debug" => {
                    search.arguments(&parts, place.kept(false))
                }
                _ => search.visit(parts, place.kept(true)),
            }
        }
        _ => search.visit(parts, place),
    }
}

fn call<'t, L: Semantics<'t>>(
    function: Expr<'t>,
    arguments: &[Expr<'t>],
    place: Place,
    search: &mut Search<'_, 't, L>,
) {
    let function = if function.kind() == Kind::Brackets {
        function.first()
    } else {
        function
    };
    if function.is(Kind::Binary, ".") {
        search.visit([function.first()], place.kept(true));
    }
    search.call(function, function_name(function), arguments, place);
}

/// The left side of an assignment. In a function, a name is local unless it is declared `global`.
fn assign<'t, L: Semantics<'t>>(target: Expr<'t>, place: Place, search: &mut Search<'_, 't, L>) {
    match (target.kind(), target.head()) {
        (Kind::Name, _) if place.in_function => search.declare(target, place),
        (Kind::Name, _) if is_identifier(target) => search.assign(target, place),
        (Kind::Tuple | Kind::Block | Kind::Named, _) | (Kind::Postfix, "...") => {
            target
                .backwards()
                .for_each(|part| assign(part, place, search));
        }
        (Kind::Binary, "::") => assign(target.first(), place, search),
        (Kind::Index, _) | (Kind::Binary, ".") => {
            search.effects.mutation = Some(target);
            search.visit([target], place.kept(true));
        }
        _ => search.effects.redefinition = Some(target),
    }
}
