//! Writing sequences out, in copies of fixed sizes. In WebAssembly any other copy is a call into the engine, which
//! costs more than a short match takes to decode. The loops are small, since V8 has few registers to spare.

use super::scratch::Scratch;

/// The bytes after the end of an output that a copy may touch.
pub const SLACK: usize = 64;
const WORD: usize = 8;

/// The literals, the distance of the match, and its length.
pub type Sequence = [u32; 3];
/// How far the literals and the output have come.
pub type Places = [usize; 2];

#[inline(always)]
fn store(bytes: &mut [u8], at: usize, word: u64) {
    bytes[at..][..WORD].copy_from_slice(&word.to_le_bytes());
}

/// Copies four words to `at`, one by one, so that each may be the source of the next.
#[inline(always)]
fn repeat_words(output: &mut [u8], at: usize, distance: usize) -> Option<()> {
    let span = output.get_mut(at.checked_sub(distance)?..at + 4 * WORD)?;
    for word in 0..4 {
        let source = span.first_chunk::<{ 4 * WORD }>()?.as_chunks::<WORD>().0[word];
        span.last_chunk_mut::<{ 4 * WORD }>()?.as_chunks_mut::<WORD>().0[word] = source;
    }
    Some(())
}

/// In a column of times, nearly every sequence is a few new bytes and the rest of the value before.
#[inline(always)]
fn is_columnar(&[run, distance, length]: &Sequence) -> bool {
    (distance == 8) & (run.wrapping_sub(1) < 7) & (length <= 8)
}

/// Takes the leading sequences that are columnar. The last word stays in a register: reading it back would wait for
/// several writes to land.
#[inline(never)]
fn columnar(
    sequences: &[Sequence],
    literals: &Scratch,
    output: &mut [u8],
    places: &mut Places,
) -> Option<usize> {
    let [mut from, mut at] = *places;
    let (mut last, mut rest) = (u64::from_le_bytes(*output.get(..at)?.last_chunk()?), sequences);
    while let [sequence @ [run, _, length], later @ ..] = rest
        && is_columnar(sequence)
    {
        let (target, new) = (output.get_mut(at..)?.first_chunk_mut::<16>()?, literals.word(from));
        let word = last >> (8 * run) | new.wrapping_shl((8 * run).wrapping_neg());
        store(target, 0, new);
        store(target, *run as usize % WORD, word);
        (last, rest) = (word.rotate_right(8 * length), later);
        (from, at) = (from + *run as usize, at + (run + length) as usize);
    }
    *places = [from, at];
    Some(sequences.len() - rest.len())
}

/// Takes the leading sequences that have few literals and a distance of a word or more.
#[inline(never)]
fn usual(
    sequences: &[Sequence],
    literals: &Scratch,
    output: &mut [u8],
    places: &mut Places,
) -> Option<usize> {
    let ([mut from, mut at], mut rest) = (*places, sequences);
    while let [[run, distance, length], later @ ..] = rest
        && (*run < 16) & (*distance >= 8)
    {
        let target = output.get_mut(at..)?.first_chunk_mut::<16>()?;
        store(target, 0, literals.word(from));
        store(target, WORD, literals.word(from + WORD));
        (from, at, rest) = (from + *run as usize, at + *run as usize, later);
        let end = at + *length as usize;
        while {
            repeat_words(output, at, *distance as usize)?;
            at += 4 * WORD;
            at < end
        } {}
        at = end;
    }
    *places = [from, at];
    Some(sequences.len() - rest.len())
}

/// Takes any sequence.
#[inline(never)]
pub fn one(sequence: Sequence, literals: &Scratch, output: &mut [u8], places: &mut Places) -> Option<()> {
    let ([run, mut distance, length], [from, mut at]) = (sequence.map(|value| value as usize), *places);
    let end = at + run + length;
    output.get(..end + SLACK)?;
    (0..run).step_by(WORD).for_each(|done| store(output, at + done, literals.word(from + done)));
    at += run;
    if length > 0 && !(1..=at).contains(&distance) {
        return None;
    }
    if length > 0 && distance < WORD {
        // After its first word, the pattern also repeats at a distance of a word or more.
        (at..at + WORD).for_each(|at| output[at] = output[at - distance]);
        (at, distance) = (at + WORD, distance * WORD.div_ceil(distance));
    }
    (at..end).step_by(4 * WORD).try_for_each(|at| repeat_words(output, at, distance))?;
    *places = [from + run, end];
    Some(())
}

pub fn all(
    mut sequences: &[Sequence],
    literals: &Scratch,
    output: &mut [u8],
    places: &mut Places,
) -> Option<()> {
    let is_column =
        places[1] >= WORD && sequences.iter().take(16).filter(|&each| is_columnar(each)).count() > 12;
    let quick = if is_column { columnar } else { usual };
    while let [odd, later @ ..] = &sequences[quick(sequences, literals, output, places)?..] {
        one(*odd, literals, output, places)?;
        sequences = later;
    }
    Some(())
}
