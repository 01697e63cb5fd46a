//! What every fuzz target does with its input.

use polycert_adapters::{Registry, Solver, Source, System, Wanted};
use std::sync::LazyLock;

static REGISTRY: LazyLock<Registry> = LazyLock::new(Registry::builtin);
static SYSTEM: LazyLock<System> =
    LazyLock::new(|| System::parse("variables: x, y\nparameters: a\nx - a\ny").unwrap());

/// Reads the bytes in every role. Nothing may panic, and a system must survive the plain format.
pub fn read(bytes: &[u8], format: Option<&str>) {
    let Ok(source) = Source::from_bytes("", bytes) else {
        return;
    };
    match REGISTRY
        .read(&source, format)
        .map(|contents| contents.system)
    {
        Ok(Some(system)) => round_trip(&system),
        Ok(None) => {}
        Err(error) => assert!(!error.to_string().contains('\u{1b}')),
    }
    for adapter in REGISTRY
        .adapters()
        .iter()
        .filter(|adapter| Some(adapter.name()) == format)
    {
        for wanted in [Wanted::Points(&SYSTEM), Wanted::Parameters(&SYSTEM)] {
            let _ = adapter.read(&source, wanted);
        }
    }
}

fn round_trip(system: &System) {
    let back = System::parse(&system.to_text(Solver::Plain).unwrap()).unwrap();
    assert_eq!(back.variables(), system.variables());
    assert_eq!(back.conditions().len(), system.conditions().len());
    assert_eq!(back.equations().len(), system.equations().len());
}
