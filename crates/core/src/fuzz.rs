//! For the tests of decoders: sound files, damaged at random.

use crate::random::Random;
use std::time::Instant;

/// The files of a folder of test/fixtures, with their names.
pub fn fixtures(folder: &str) -> Vec<(String, Vec<u8>)> {
    let entries =
        std::fs::read_dir(format!("{}/../../test/fixtures/{folder}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let read = |entry: std::fs::DirEntry| {
        (entry.file_name().into_string().unwrap(), std::fs::read(entry.path()).unwrap())
    };
    let mut files: Vec<_> = entries.map(|entry| read(entry.unwrap())).collect();
    files.sort();
    files
}

/// Half of the changes fall near the start, where the headers are.
pub fn damage(sound: &[u8], random: &mut Random) -> Vec<u8> {
    let mut bytes = sound.to_vec();
    for _ in 0..1 + random.below(3) {
        let reach = [bytes.len(), bytes.len().min(60)][random.below(2)];
        let (at, length) = (random.below(reach), 1 + random.below(9));
        let run = at..bytes.len().min(at + length);
        match random.below(8) {
            0..=2 => bytes[at] ^= 1 << random.below(8),
            3 | 4 => bytes[at] = random.bits() as u8,
            5 => bytes[run].fill([0, 0x7f, 0x80, 0xff][random.below(4)]),
            6 => drop(bytes.splice(at..at, vec![0xff; length])),
            _ => bytes.truncate(at + 1),
        }
    }
    bytes
}

/// Runs so many seeded cases, and then goes on for as many seconds as VOLCAST_FUZZ says.
pub fn run(cases: u64, mut case: impl FnMut(&mut Random)) {
    let seconds = std::env::var("VOLCAST_FUZZ").map_or(0, |seconds| seconds.parse().unwrap());
    let start = Instant::now();
    let seeds = (0..).take_while(|&seed| seed < cases || start.elapsed().as_secs() < seconds);
    println!("{} cases", seeds.map(|seed| case(&mut Random::stream(seed, 0))).count());
}
