//! Saves the rows on show or a sweep's answers as CSV, or the whole report as JSON, always to a
//! new file.

use super::index::{Request, approximate};
use crate::config::file_stem;
use crate::export::csv::{optional, part_names, write_answers, write_row};
use crate::export::table::multiplicity;
use crate::watch::Notice;
use crate::{Bound, Cancel, write_json};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

pub struct Export {
    pub request: Request,
    pub json: bool,
}

impl Export {
    /// Returns what to tell the user.
    pub fn save(&self, folder: &Path) -> Notice {
        match self.write(folder) {
            Ok(path) => Notice::Info(format!("exported to {}", path.display())),
            Err(error) => {
                Notice::Warning(format!("cannot export to {}: {error}", folder.display()))
            }
        }
    }

    fn write(&self, folder: &Path) -> io::Result<PathBuf> {
        std::fs::create_dir_all(folder)?;
        let create = |name: &Path| std::fs::File::create_new(name);
        let mut file = tempfile::Builder::new()
            .prefix(".polycert-")
            .make_in(folder, create)?;
        let (mut out, report) = (BufWriter::new(file.as_file()), &self.request.report);
        let (mut stem, mapped) = (file_stem(&report.name), self.request.window.map);
        match report.sweep.as_ref().filter(|_| mapped.is_some()) {
            _ if self.json => write_json(std::slice::from_ref(&**report), &mut out)?,
            Some(sweep) => {
                stem += "-answers";
                write_answers(sweep, report.system.parameters(), &mut out)?;
            }
            None => write_csv(&self.request, &mut out)?,
        }
        out.into_inner()?.sync_all()?;
        let extension = if self.json { "json" } else { "csv" };
        let mut path = folder.join(format!("{stem}.{extension}"));
        for number in 2.. {
            match file.persist_noclobber(&path) {
                Ok(_) => break,
                Err(taken) if taken.error.kind() == ErrorKind::AlreadyExists => file = taken.file,
                Err(failure) => return Err(failure.error),
            }
            path = folder.join(format!("{stem}-{number}.{extension}"));
        }
        Ok(path)
    }
}

/// Each algorithm's status, then the chosen algorithm's reasons and enclosure.
fn write_csv(request: &Request, out: &mut impl Write) -> io::Result<()> {
    const FACTS: [&str; 10] = [
        "algorithm",
        "reason",
        "real",
        "duplicate_of",
        "bits",
        "alpha",
        "beta",
        "gamma",
        "delta",
        "assumptions",
    ];
    let (report, variables) = (&request.report, request.report.system.variables());
    let mut header = vec!["row".to_owned()];
    header.extend(
        report
            .algorithms
            .iter()
            .map(|algorithm| format!("{}_status", algorithm.name)),
    );
    header.extend(FACTS.map(String::from));
    header.extend(
        variables
            .iter()
            .flat_map(|name| ["re", "im", "radius"].map(|part| format!("{name}_{part}"))),
    );
    header.extend(["positive", "multiplicity"].map(String::from));
    header.extend(report.sweep.iter().map(|_| "instance".into()));
    header.extend(part_names(report.system.parameters()));
    write_row(out, &header)?;
    let assumed = report.algorithms.iter().flat_map(|a| {
        a.assumptions
            .iter()
            .map(|text| format!("{}: {text}", a.name))
    });
    let assumed = assumed.collect::<Vec<_>>().join("; ");
    for row in request.rows(&Cancel::default()) {
        let (judge, table) = (request.judge(row), request.table(row));
        let point = table.get(row);
        let mut fields = vec![point.index.to_string()];
        fields.extend(
            report
                .algorithms
                .iter()
                .map(|algorithm| algorithm.points.status(row).to_string()),
        );
        fields.extend([
            judge.name.to_string(),
            point.reason.into(),
            optional(point.real),
            optional(point.duplicate_of),
            point.bits.to_string(),
        ]);
        fields.extend([point.alpha, point.beta, point.gamma, point.delta].map(optional::<Bound>));
        fields.push(assumed.clone());
        match table.enclosure(row) {
            Some(discs) => fields.extend(
                discs
                    .into_iter()
                    .flat_map(|disc| [disc.re, disc.im, disc.radius]),
            ),
            None => {
                let listed = (0..variables.len()).map(|k| approximate(report, table, row, k));
                fields.extend(
                    listed.flat_map(|z| {
                        [format!("{:e}", z.re), format!("{:e}", z.im), String::new()]
                    }),
                );
            }
        }
        fields.extend([optional(point.positive), optional(multiplicity(judge, row))]);
        if let Some(instance) = request.instance_of(row) {
            let parts = instance.values.iter().flat_map(|z| [&z.re, &z.im]);
            fields.push((instance.index + 1).to_string());
            fields.extend(parts.map(ToString::to_string));
        }
        write_row(out, &fields)?;
    }
    Ok(())
}
