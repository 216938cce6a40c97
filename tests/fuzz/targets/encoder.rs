#![no_main]

#[path = "../../files/parsers.rs"]
pub mod parsers;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| parsers::encoder(bytes));
