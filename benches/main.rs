//! The benchmark: `cargo bench`, or `cargo bench -- SECTION...`. docs/performance.md explains each table.

mod budget;
mod certificate;
mod daemon;
mod degree;
mod floor;
mod likelihood;
mod lists;
mod macaulay2;
mod mixed_volume;
mod multiple;
mod overdetermined;
mod precision;
mod python;
mod regions;
mod solving;
mod support;
mod sweeps;
mod systems;

const SECTIONS: [(&str, fn()); 22] = [
    ("process", macaulay2::whole_process),
    ("steps", certificate::square),
    ("essential", certificate::essential),
    ("likelihood", likelihood::run),
    ("digits", precision::digits),
    ("certificates", precision::certificates),
    ("hopeless", precision::hopeless),
    ("excess", overdetermined::excess),
    ("exact", overdetermined::exact),
    ("multiple", multiple::run),
    ("mixed-volume", mixed_volume::run),
    ("degree", degree::run),
    ("regions", regions::run),
    ("solve", solving::run),
    ("budget", budget::run),
    ("scaling", lists::scaling),
    ("threads", lists::threads),
    ("memory", lists::memory),
    ("sweeps", sweeps::run),
    ("python", python::run),
    ("dask", python::dask),
    ("daemon", daemon::run),
];

fn main() {
    let chosen: Vec<String> = std::env::args()
        .skip(1)
        .filter(|argument| !argument.starts_with('-'))
        .collect();
    let names = SECTIONS.map(|section| section.0);
    if let Some(unknown) = chosen.iter().find(|name| !names.contains(&name.as_str())) {
        eprintln!(
            "there is no section {unknown}; choose from {}",
            names.join(", ")
        );
        std::process::exit(2);
    }
    for (name, run) in SECTIONS {
        if chosen.is_empty() || chosen.iter().any(|chosen| chosen == name) {
            println!("\n## {name}\n");
            run();
        }
    }
}
