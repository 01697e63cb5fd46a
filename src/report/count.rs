//! The text of `polycert count`.

use super::counted;
use crate::Counts;
use crate::algebra::Unknown;
use crate::budget::Stop;
use crate::count::summary::{ExcessCount, Khovanskii, Roots, Solutions, Summary};
use std::fmt::{self, Write};

impl fmt::Display for Counts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_text(&self.0, f)
    }
}

fn line(out: &mut dyn Write, label: &str, text: &str) -> fmt::Result {
    out.write_str(&super::line(label, text))
}

fn write_text(summary: &Summary, out: &mut dyn Write) -> fmt::Result {
    write_roots("f", &summary.system, summary, out)?;
    for note in &summary.notes {
        line(out, "Note", note)?;
    }
    if let Some(square) = &summary.square {
        write_roots("\ng", square, summary, out)?;
    }
    if let Some(khovanskii) = &summary.khovanskii {
        write_body(khovanskii, out)?;
    }
    if !summary.excess.is_empty() {
        let of = match summary.square {
            Some(_) => "g",
            None => "any square system in the span of f",
        };
        writeln!(out, "\nNonsingular roots of {of} that do not solve f")?;
    }
    summary
        .excess
        .iter()
        .try_for_each(|count| write_excess(count, out))
}

fn write_roots(name: &str, roots: &Roots, summary: &Summary, out: &mut dyn Write) -> fmt::Result {
    let unknowns = counted(summary.variables.len(), "unknown");
    writeln!(
        out,
        "{name}: {} in {unknowns}",
        counted(roots.equations, "equation")
    )?;
    if let Some(bound) = &roots.bezout {
        line(out, "Bézout bound on isolated solutions", bound)?;
    }
    if let Some(grouped) = &roots.multihomogeneous {
        let groups: Vec<_> = grouped
            .groups
            .iter()
            .map(|g| format!("{{{}}}", g.join(", ")))
            .collect();
        let text = format!("{}, for the groups {}", grouped.bound, groups.join(" "));
        line(out, "Multihomogeneous bound", &text)?;
    }
    if let Some(volumes) = &roots.mixed_volume {
        for (label, volume) in [
            (
                "Mixed volume, a bound on isolated solutions with no coordinate 0",
                &volumes.torus,
            ),
            (
                "Mixed volume with the origin, a bound on all isolated solutions",
                &volumes.affine,
            ),
        ] {
            let missing = || {
                format!(
                    "not found, because {}",
                    volumes.reason.as_deref().unwrap_or_default()
                )
            };
            line(out, label, &volume.clone().unwrap_or_else(missing))?;
        }
    }
    let solutions = match &roots.solutions {
        None => return Ok(()),
        Some(Solutions::Finite { count }) if summary.on_chart => {
            format!("{count} on the chart, counted with multiplicity; there may be more off it")
        }
        Some(Solutions::Finite { count }) => format!("exactly {count}, counted with multiplicity"),
        Some(Solutions::Infinite) => "infinitely many".into(),
        Some(Solutions::Unknown { reason, expected }) => {
            let mut text = format!("not counted, because {reason}");
            text.extend(
                (*reason == Unknown::Stop(Stop::OutOfBudget)).then_some("; raise --budget"),
            );
            text.extend(expected.map(|count| {
                format!(". A count modulo a prime, which is no proof, gives {count}")
            }));
            text
        }
    };
    line(out, "Solutions", &solutions)
}

fn write_body(khovanskii: &Khovanskii, out: &mut dyn Write) -> fmt::Result {
    writeln!(
        out,
        "\nKhovanskii basis of f: {}, verified",
        counted(khovanskii.basis.len(), "element")
    )?;
    for element in &khovanskii.basis {
        line(
            out,
            &format!("Level {}", element.level),
            &element.polynomial,
        )?;
    }
    writeln!(out, "\nNewton–Okounkov body")?;
    let vertices: Vec<_> = khovanskii
        .vertices
        .iter()
        .map(|v| format!("({})", v.join(", ")))
        .collect();
    line(out, "Vertices", &vertices.join(" "))?;
    line(out, "Normalised volume", &khovanskii.normalised_volume)?;
    if let Some(index) = &khovanskii.lattice_index {
        line(out, "Lattice index", index)?;
    }
    let source = match khovanskii.map_degree_source {
        Some("bezout") => "the only value that the Bézout bound allows",
        other => other.unwrap_or_default(),
    };
    khovanskii.map_degree.map_or(Ok(()), |degree| {
        line(out, "Map degree", &format!("{degree}, {source}"))
    })
}

fn write_excess(count: &ExcessCount, out: &mut dyn Write) -> fmt::Result {
    let reason = count.reason.as_deref().unwrap_or_default();
    let text = match count.bound {
        Some(bound) if count.assumptions.is_empty() => format!("at most {bound}, proved"),
        Some(bound) => format!("at most {bound}"),
        None if count.refuted => format!("REFUTED: {reason}"),
        None => reason.into(),
    };
    line(out, &format!("By {}", count.method), &text)?;
    for assumption in &count.assumptions {
        line(out, "  ASSUMED", assumption)?;
    }
    count
        .next_step
        .iter()
        .try_for_each(|step| line(out, "  Try", step))
}
