#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| polycert_fuzz::read(bytes, Some("minibex")));
