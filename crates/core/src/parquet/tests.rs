use super::codec::Codec;
use super::delta::Delta;
use super::hybrid::Hybrid;
use super::sample::{Sample, sample};
use super::value::Meaning;
use super::*;
use crate::fuzz;

#[test]
fn the_examples_of_the_specification_decode() {
    // 0 to 7 in three bits each, and then five times 6.
    let (page, mut values) = ([3, 0b1000_1000, 0b1100_0110, 0b1111_1010, 10, 6], [0; 13]);
    Hybrid::new(0..6, 3).unwrap().read(&page, &[0, 1, 2, 3, 4, 5, 6, 7], &mut values).unwrap();
    assert_eq!(values, [0, 1, 2, 3, 4, 5, 6, 7, 6, 6, 6, 6, 6]);
    // From 7, with a least difference of −2, and what is above that in two bits.
    let (page, mut values) = ([8, 1, 8, 14, 3, 2, 0b1100_0000, 0b0011_1111], [0; 8]);
    Delta::new(&page, 0).unwrap().read(&page, &mut values).unwrap();
    assert_eq!(values, [7, 5, 3, 1, 2, 3, 4, 5]);
}

#[test]
fn a_difference_may_take_all_64_bits() {
    let page = [&[8, 1, 3, 0, 0, 64][..], &i64::MAX.to_le_bytes(), &(-5i64).to_le_bytes()].concat();
    let mut values = [0; 3];
    Delta::new(&page, 0).unwrap().read(&page, &mut values).unwrap();
    assert_eq!(values, [0, i64::MAX, i64::MAX - 5]);
}

#[test]
fn a_decimal_may_be_negative_or_wider_than_64_bits() {
    let amount = |whole: i128| Meaning::Amount(100.0).of_bytes(&whole.to_be_bytes(), &mut ());
    assert_eq!(
        [12_345, -250, 100 << 70, -100 << 70].map(amount),
        [123.45, -2.5, 2f64.powi(70), -(2f64.powi(70))]
    );
}

/// From each page of the fixtures on, as every kind of column: a wrong kind is one more way to be damaged.
#[test]
fn damaged_pages_never_panic() {
    use Storage::{Bytes, Double, Fixed, Float, Int32, Int64, Int96, Uint64};
    let codecs = [("none", Codec::Uncompressed), ("snappy", Codec::Snappy), ("gzip", Codec::Gzip)];
    let codecs =
        [&codecs[..], &[("zstd", Codec::Zstd), ("lz4", Codec::Lz4Raw), ("lz4", Codec::Lz4)]].concat();
    let (files, mut starts) = (fuzz::fixtures("parquet"), Vec::new());
    for (name, file) in &files {
        for &(_, codec) in codecs.iter().filter(|(word, _)| name.ends_with(&format!(".{word}.parquet"))) {
            let mut at = 4;
            while let Some(header) = header::parse(&file[at..]) {
                starts.push((codec, &file[at..file.len().min(at + 6000)]));
                at += header.length + header.stored;
            }
        }
    }
    let mut outcomes = [0, 0];
    fuzz::run(30_000, |random| {
        let (codec, sound) = starts[random.below(starts.len())];
        let pages = fuzz::damage(sound, random);
        let storage = [Int64, Int64, Double, Double, Bytes, Bytes, Uint64, Int32, Int96, Float, Fixed(13)]
            [random.below(11)];
        let meanings = [Meaning::Time(None), Meaning::Time(Some(9)), Meaning::Amount(100.0), Meaning::Label];
        let field = Field { storage, optional: random.below(5) > 0, meaning: meanings[random.below(4)] };
        let (chunk, first) = (Chunk(0, pages.len() as u64, codec, 1 << 16), random.below(150) as u64);
        let mut read =
            |at: u64, buffer: &mut [u8]| std::io::Read::read(&mut &pages[at as usize..], buffer).unwrap();
        let found = sample(field, chunk, first..first + random.below(300) as u64, &mut read);
        outcomes[usize::from(matches!(found, Ok(Sample::Numbers(_) | Sample::Texts(_))))] += 1;
    });
    assert!(outcomes.iter().all(|&count| count > 1000), "{outcomes:?}");
}
