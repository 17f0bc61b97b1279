use super::*;
use crate::fuzz;

/// The content, or why it ended, from calls that are each offered `step` more bytes.
fn unpack(packed: &[u8], step: usize, wanted: usize) -> Result<Vec<u8>, Stop> {
    let (mut state, mut content, mut reach, mut used, mut offered) = (vec![], vec![], 0, 0, 0);
    loop {
        offered = packed.len().min(offered + step);
        let done = resume(&state, &content[content.len() - reach..], &packed[used..offered], wanted);
        content.extend(done.output);
        (state, reach, used) = (done.state, done.reach, used + done.used);
        match done.stop {
            Some(Stop::NeedsInput) if used == packed.len() && done.complete => return Ok(content),
            Some(stop) if stop != Stop::NeedsInput || offered == packed.len() => return Err(stop),
            _ => {}
        }
    }
}

#[test]
fn a_stream_gives_its_content_however_it_is_cut() {
    let (_, text) = fuzz::fixtures("parquet").into_iter().find(|(name, _)| name == "quotes.csv").unwrap();
    for (name, packed) in fuzz::fixtures("zstd") {
        let content = unpack(&packed, usize::MAX / 2, 1 << 20).unwrap();
        // The other has a checksum.
        assert!(
            if name.ends_with(".csv.zst") { content == text } else { content.len() == 340_150 },
            "{name}"
        );
        assert!(unpack(&packed, 97, 1).unwrap() == content, "{name}");
        let mut output = vec![0; content.len() + SLACK];
        Zstd::default().decompress(&packed, &mut output).unwrap();
        assert!(output.starts_with(&content), "{name}");
        assert_eq!(Zstd::default().decompress(&packed, &mut output[1..]), None);
        assert_eq!(unpack(&packed[..packed.len() - 1], 1 << 20, 1 << 20), Err(Stop::NeedsInput));
    }
}

#[test]
fn damage_never_panics_and_a_checksum_lets_no_wrong_content_through() {
    let files = fuzz::fixtures("zstd");
    let contents: Vec<_> =
        files.iter().map(|(_, packed)| unpack(packed, 1 << 20, 1 << 20).unwrap()).collect();
    let (mut zstd, mut output) = (Zstd::default(), vec![0; 1 << 20]);
    fuzz::run(3000, |random| {
        let at = random.below(files.len());
        let ((name, sound), content) = (&files[at], &contents[at]);
        let (packed, output) = (fuzz::damage(sound, random), &mut output[..content.len() + SLACK]);
        let is_accepted = zstd.decompress(&packed, output).is_some();
        let has_checksum = name == "level3.csv.zst" || name == "mixed.zst";
        assert!(!(is_accepted && has_checksum) || output.starts_with(content), "{name}");
        if random.below(8) == 0 {
            let streamed = unpack(&packed, 5000, 1 << 16);
            assert!(!is_accepted || streamed.is_ok_and(|streamed| output.starts_with(&streamed)), "{name}");
        }
    });
}
