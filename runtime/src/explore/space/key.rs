//! A state as a few machine words.
//!
//! The first word holds the store, the frame and the width of a cell. The cells, one for each component,
//! follow in the least of 8, 16 or 32 bits that fits them all. So one state has exactly one key.

use smallvec::SmallVec;

pub type Key = SmallVec<[u64; 4]>;

const WIDTH_SHIFT: u32 = 62;

/// 0, 1 or 2, for 8, 16 or 32 bits.
#[inline]
fn width_for(cell: u32) -> u32 {
    u32::from(cell > 0xff) + u32::from(cell > 0xffff)
}

#[inline]
fn width(key: &[u64]) -> u32 {
    (key[0] >> WIDTH_SHIFT) as u32
}

#[inline]
pub fn store(key: &[u64]) -> u32 {
    key[0] as u32
}

#[inline]
pub fn set_store(key: &mut [u64], store: u32) {
    key[0] = key[0] >> 32 << 32 | u64::from(store);
}

#[inline]
pub fn frame(key: &[u64]) -> u32 {
    (key[0] << 2 >> 34) as u32
}

/// The word that holds a cell, and the cell's place in it.
#[inline]
fn locate(width: u32, slot: usize) -> (usize, usize) {
    let bit = slot << (3 + width);
    (1 + bit / 64, bit % 64)
}

#[inline]
pub fn cell(key: &[u64], slot: usize) -> u32 {
    let (word, shift) = locate(width(key), slot);
    (key[word] >> shift) as u32 & u32::MAX >> (32 - (8 << width(key)))
}

pub fn pack(frame: u32, store: u32, cells: &[u32]) -> Key {
    let width = width_for(cells.iter().fold(0, |all, cell| all | cell));
    let mut key = Key::from_elem(0, locate(width, cells.len() - 1).0 + 1);
    key[0] = u64::from(width) << WIDTH_SHIFT | u64::from(frame) << 32 | u64::from(store);
    for (slot, &cell) in cells.iter().enumerate() {
        let (word, shift) = locate(width, slot);
        key[word] |= u64::from(cell) << shift;
    }
    key
}

/// Changes one cell and the store in place. It declines if the width might change.
#[inline]
pub fn patch(key: &mut [u64], slot: usize, old: u32, new: u32, store: u32) -> bool {
    let width = width(key);
    if (old | new) > 0xff || width != 0 {
        let keeps_width = width_for(new) == width || width_for(new | old) < width;
        if !keeps_width {
            return false;
        }
    }
    let (word, shift) = locate(width, slot);
    set_store(key, store);
    // Every word is written, so that a short key need not leave its registers.
    for (at, bits) in key.iter_mut().enumerate() {
        *bits ^= if at == word { u64::from(old ^ new) << shift } else { 0 };
    }
    true
}

#[inline]
pub fn hash(key: &[u64]) -> u64 {
    let fold = |bits: u64| {
        let wide = u128::from(bits) * 0x9e37_79b9_7f4a_7c15;
        (wide >> 64) as u64 ^ wide as u64
    };
    fold(key.iter().fold(0x243f_6a88_85a3_08d3, |hash, &word| fold(hash ^ word)))
}

#[test]
fn a_patched_key_is_the_packed_one() {
    let mut rng = crate::base::rng::Rng(5);
    for _ in 0..20_000 {
        let bound = [3, 300, 70_000][rng.below(3)];
        let mut cells: Vec<u32> = (0..=rng.below(20)).map(|_| rng.below(bound) as u32).collect();
        let mut key = pack(77, 1, &cells);
        assert!(
            (0..cells.len()).all(|slot| cell(&key, slot) == cells[slot])
                && (frame(&key), store(&key)) == (77, 1)
        );
        let (slot, bound) = (rng.below(cells.len()), [3, 300, 70_000][rng.below(3)]);
        let new = rng.below(bound) as u32;
        if patch(&mut key, slot, std::mem::replace(&mut cells[slot], new), new, 9) {
            assert_eq!(key, pack(77, 9, &cells));
        }
    }
}
