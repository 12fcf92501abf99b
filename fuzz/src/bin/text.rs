//! Fuzzes the reader of text.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| -> libfuzzer_sys::Corpus { myrmex_fuzz::fuzz("text", bytes) });
