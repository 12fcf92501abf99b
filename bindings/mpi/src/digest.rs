//! FNV-1a with 128 bits. Journals hold its values, so it must never change.

const START: u128 = 0x6c62_272e_07bb_0142_62b8_2175_6295_c58d;
const PRIME: u128 = 0x0000_0000_0100_0000_0000_0000_0000_013b;

pub fn digest(bytes: impl IntoIterator<Item = u8>) -> u128 {
    bytes.into_iter().fold(START, |hash, byte| (hash ^ u128::from(byte)).wrapping_mul(PRIME))
}
