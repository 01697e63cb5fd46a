//! Each module of `src` uses only those that `lib.rs` declares before it, and likewise within `run`.

use std::collections::HashMap;
use std::path::Path;

fn name(text: &str) -> &str {
    let text = text.trim_start();
    let end = text.find(|c: char| !c.is_alphanumeric() && c != '_');
    &text[..end.unwrap_or(text.len())]
}

/// The first name of each path that follows `prefix`, in braces or not.
fn names_after<'a>(text: &'a str, prefix: &str) -> Vec<&'a str> {
    let mut names = Vec::new();
    for rest in text.split(prefix).skip(1) {
        names.push(name(rest));
        let mut depth = 0;
        for (at, c) in rest.char_indices() {
            depth += i32::from(c == '{') - i32::from(c == '}');
            match (depth, c) {
                (0, _) => break,
                (1, '{' | ',') => names.push(name(&rest[at + 1..])),
                _ => {}
            }
        }
    }
    names
}

/// The code of a module, without its comments and its tests.
fn code(path: &Path) -> String {
    if let Ok(entries) = path.read_dir() {
        let files = entries.map(|entry| entry.unwrap().path());
        return (files.filter(|file| {
            !file
                .file_stem()
                .unwrap()
                .to_string_lossy()
                .ends_with("tests")
        }))
        .map(|file| code(&file))
        .collect();
    }
    let text = std::fs::read_to_string(path.with_extension("rs")).unwrap_or_default();
    let lines = text
        .split("#[cfg(test)]\nmod tests {")
        .next()
        .unwrap()
        .lines();
    Vec::from_iter(lines.filter(|line| !line.trim_start().starts_with("//"))).join("\n")
}

/// Each use of a later module, and how many uses were looked at.
fn upward(folder: &str, root: &str, prefixes: &[&str]) -> (Vec<String>, usize) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
    let root = code(&folder.join(root));
    let modules = names_after(&root, "mod ");
    let mut layers: HashMap<&str, usize> = modules.iter().copied().zip(0..).collect();
    for export in root.split("pub use ").skip(1) {
        if let Some(&layer) = layers.get(name(export)) {
            let items = export.split(';').next().unwrap().split(['{', ',']);
            let names = items.map(|item| name(item.rsplit([':', ' ']).next().unwrap()));
            layers.extend(
                names
                    .filter(|name| name.starts_with(char::is_uppercase))
                    .map(|name| (name, layer)),
            );
        }
    }
    let (mut faults, mut seen) = (Vec::new(), 0);
    for (own, module) in modules.iter().enumerate() {
        let (path, text) = (folder.join(module), code(&folder.join(module)));
        // Below a folder, `super` is the module itself.
        let prefixes = prefixes
            .iter()
            .filter(|&&prefix| prefix != "super::" || !path.is_dir());
        for used in prefixes.flat_map(|prefix| names_after(&text, prefix)) {
            seen += 1;
            if layers.get(used).is_some_and(|&layer| layer > own) {
                faults.push(format!("{module} uses {used}"));
            }
        }
    }
    (faults, seen)
}

#[test]
fn no_module_uses_a_later_one() {
    for (faults, seen) in [
        upward("src", "lib", &["crate::"]),
        upward("src/run", "mod", &["crate::run::", "super::"]),
    ] {
        assert!(faults.is_empty() && seen > 20, "{faults:?} among {seen}");
    }
}
