//! FNV-1a with 128 bits. Journals hold its values, so it must never change.

const START: u128 = 0x6c62_272e_07bb_0142_62b8_2175_6295_c58d;
const PRIME: u128 = 0x0000_0000_0100_0000_0000_0000_0000_013b;
const BYTES_PER_POLL: usize = 1 << 22;

pub fn digest(bytes: impl IntoIterator<Item = u8>) -> u128 {
    bytes.into_iter().fold(START, mix)
}

/// The digest of what gave `hash`, followed by `bytes`.
pub fn extend(hash: u128, bytes: &[u8]) -> u128 {
    bytes.iter().copied().fold(hash, mix)
}

/// The digest of many bytes. There is none once `may_go_on` says no.
pub fn digest_while(bytes: &[u8], may_go_on: impl Fn() -> bool) -> Option<u128> {
    bytes.chunks(BYTES_PER_POLL).try_fold(START, |hash, piece| may_go_on().then(|| extend(hash, piece)))
}

fn mix(hash: u128, byte: u8) -> u128 {
    (hash ^ u128::from(byte)).wrapping_mul(PRIME)
}
