use super::calendar::Calendar;
use super::router::{Router, Scan};
use super::scan::{Carry, Clock};
use super::symbols::Symbol;
use super::text::{DateOrder, Layout, Lexicon, StampFormat, parser::Parser};
use super::zone::{DAY, Zone, day_number};
use super::*;
use crate::random::Random;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// Keeps every tick, however late, so that a piece shows all that the parser read.
fn rules() -> Rules {
    let calendar = Calendar { zone: Zone::default(), day_start: 0.0, period: 0.0, sessions: vec![] };
    Rules {
        calendar,
        sample: 0.0,
        max_gap: DAY,
        max_disorder: 1e18,
        spike: Some(0.02),
        signature: vec![],
        covariance: false,
    }
}

fn scanned(symbol: Option<&Symbol>, scan: impl FnOnce(&mut Router) -> Result<(), Fault>) -> Scan {
    let (rules, clock) = (rules(), Clock::default());
    let mut router = Router::new(&rules, &clock, symbol, Carry { settled: true, ..Carry::default() });
    let outcome = scan(&mut router);
    router.finish(outcome, true)
}

type Contents = (Vec<Tick>, Vec<(String, Counts)>, f64, Option<Fault>);

/// The ticks of each symbol in turn, those in its head first.
fn contents(scan: Scan) -> Contents {
    let mut counts = vec![(String::new(), scan.counts)];
    let mut ticks = Vec::new();
    for (symbol, piece) in scan.pieces {
        ticks.extend(
            piece.track.head.iter().map(|&[_, time, _, bid, ask, _]| [time, bid.max(0.0) + ask.max(0.0)]),
        );
        ticks.extend(piece.parts.into_iter().flat_map(|part| part.points));
        counts.push((symbol, piece.track.counts));
    }
    (ticks, counts, scan.lines, scan.fault)
}

/// A layout, and lines in it whose stamps and prices change their widths as they go.
fn dialect(seed: u64, lines: usize) -> (Layout, Vec<u8>) {
    let mut random = Random::stream(seed, 0);
    let (style, symbol) = (random.below(10), random.below(2));
    let (separator, decimal) = [(',', '.'), (';', ','), ('\t', '.')][random.below(3)];
    let line_end = ["\n", "\r\n"][random.below(2)];
    let (mut text, mut nanoseconds, widths) = (String::new(), 0u64, [1, 2, 9][random.below(3)]);
    for _ in 0..lines {
        nanoseconds += random.below(4000) as u64 * 10u64.pow(random.below(9) as u32) / 4;
        let (seconds, fraction) =
            (nanoseconds / 1_000_000_000, format!("{:09}", nanoseconds % 1_000_000_000));
        let (hour, minute, second) = (seconds / 3600, seconds / 60 % 60, seconds % 60);
        let (epoch, some) = (1_600_000_000 + seconds, &fraction[..9 - random.below(widths)]);
        let stamp = match style {
            0 => format!("{epoch}{}", &fraction[..3 * random.below(4)]),
            1 => format!("{epoch}{fraction}"),
            2 => format!("{epoch}.{some}"),
            3 => format!("2024-02-29T{hour:02}:{minute:02}:{second:02}.{some}Z"),
            4 => format!("29.02.2024 {hour:02}:{minute:02}:{second:02}.{} GMT+0530", &fraction[..3]),
            5 => format!("20240229 {hour:02}{minute:02}{second:02}{}", &fraction[..3]),
            6 => format!("Thu Feb 29 {hour:02}:{minute:02}:{second:02} 2024"),
            7 => format!("29 Feb 2024 {}:{minute:02}:{second:02} p.m. CST (Taipei)", 1 + hour % 12),
            8 => format!("2024.02.29{}{separator}{hour}:{minute:02}:{second:02}", " 00:00:00".repeat(symbol)),
            _ => format!("20240229{separator}{}", 10_000 * hour + 100 * minute + second),
        };
        let bid = 100.0 + random.uniform();
        let [bid, ask] = [bid, bid + 1.0].map(|side| match random.below(40) {
            0 => String::new(),
            1 => side.to_string(),
            _ => format!("{side:.*}", (seed % 5) as usize + random.below(widths)),
        });
        let prices =
            [bid, ask].map(|side| side.replace('.', &decimal.to_string())).join(&separator.to_string());
        let name =
            format!("{}{separator}", ["AB", "AC", "ABC", "A.B", "A_LONG_NAME_OF_AN_OPTION"][random.below(5)])
                .repeat(symbol);
        text += &format!(
            "{name}{stamp}{separator}{prices}{separator}{}{line_end}",
            ["7", "x", "False"][random.below(3)]
        );
    }
    let clock = symbol + usize::from(style >= 8);
    let layout = Layout {
        separator: separator as u8,
        decimal: decimal as u8,
        fields: [clock + 4; 2],
        time: [symbol, clock],
        stamp: match style {
            ..3 => StampFormat::Epoch(None),
            _ => StampFormat::Written(DateOrder::Dmy, style <= 4, if style == 9 { 6 } else { 0 }),
        },
        sides: [clock + 1, clock + 2],
        symbol: (symbol > 0).then(|| Symbol {
            column: 0,
            name: (!seed.is_multiple_of(3)).then(|| "AB".into()),
            chosen: true,
        }),
        events: None,
        scale: None,
        lexicon: Lexicon {
            zones: "z=0|gmt=0".into(),
            months: "feb=2".into(),
            fillers: "thu=".into(),
            units: "=|$=".into(),
            ..Lexicon::default()
        },
    };
    (layout, text.into_bytes())
}

fn config(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(6), failure_persistence: None, ..Default::default() }
}

proptest! {
    #![proptest_config(config(60))]

    #[test]
    fn sound_lines_are_read_alike_by_the_tuned_and_the_plain_parser(seed: u64) {
        let (layout, text) = dialect(seed, 400);
        let tuned = contents(scanned(layout.symbol.as_ref(), |router| Parser::new(&layout).scan(router, &text)));
        prop_assert_eq!((&tuned.3, tuned.2), (&None, 400.0));
        prop_assert_eq!(tuned, contents(scanned(layout.symbol.as_ref(), |router| Parser::plain(&layout).scan(router, &text))));
    }

    #[test]
    fn ranges_of_a_file_share_out_its_lines(seed: u64, cut in 0..2000u64, cropped in 0..2usize) {
        let (layout, mut text) = dialect(seed, 60);
        text.truncate(text.len() - cropped);
        let mut read = |position: u64, buffer: &mut [u8]| {
            std::io::Read::read(&mut text.get(position as usize..).unwrap_or_default(), buffer).unwrap()
        };
        let mut ranges = [0..cut, cut..text.len() as u64].into_iter();
        let parts = scanned(layout.symbol.as_ref(), |router| {
            ranges.try_for_each(|range| Parser::new(&layout).scan_range(router, range, &mut read))
        });
        prop_assert_eq!(contents(parts), contents(scanned(layout.symbol.as_ref(), |router| Parser::new(&layout).scan(router, &text))));
    }
}

proptest! {
    #![proptest_config(config(1500))]

    #[test]
    fn damaged_lines_never_panic_and_are_judged_alike_by_both_parsers(seed: u64) {
        const TELLING: &[u8] = b"0123456789.,;:-+ \t\r\n\"#TZeE\0";
        let ((layout, mut text), mut random) = (dialect(seed, 40), Random::stream(seed, 1));
        for _ in 0..1 + random.below(3) {
            let at = random.below(text.len());
            let byte = if random.below(8) == 0 { random.bits() as u8 } else { TELLING[random.below(TELLING.len())] };
            match random.below(4) {
                0 => text[at] = byte,
                1 => drop(text.splice(at..at, vec![byte; 1 + random.below(2) * random.below(30)])),
                2 => drop(text.remove(at)),
                _ => drop(text.drain(at..text.len().min(at + random.below(20)))),
            }
        }
        let tuned = contents(scanned(layout.symbol.as_ref(), |router| Parser::new(&layout).scan(router, &text)));
        prop_assert_eq!(tuned, contents(scanned(layout.symbol.as_ref(), |router| Parser::plain(&layout).scan(router, &text))));
    }
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn a_cut_bi5_is_refused_and_a_damaged_one_never_panics(cut in 0..60usize, at in 0..60usize, byte: u8) {
        let words = (0..40u32).flat_map(|tick| [1000 * tick, 114_546, 114_542 - tick, 0, 0]);
        let (raw, mut packed): (Vec<u8>, _) = (words.flat_map(u32::to_be_bytes).collect(), Vec::new());
        lzma_rs::lzma_compress(&mut &raw[..], &mut packed).unwrap();
        let read = |packed: &[u8]| contents(scanned(None, |router| bi5::scan(router, packed, DAY, 1e5)));
        prop_assert_eq!(read(&packed).0[2], [DAY + 2e6, 0.5 * 1.14540 + 0.5 * 1.14546]);
        prop_assert_eq!(read(&packed[..cut]).3.map(|fault| fault.cause), Some(Cause::Archive));
        packed[at] = byte;
        read(&packed);
    }
}

#[test]
fn dates_count_from_1970_and_must_exist() {
    let days = [(1970, 1, 1), (2000, 3, 1), (2024, 12, 31), (1900, 1, 1), (2200, 1, 1)];
    let numbers = days.map(|(year, month, day)| day_number(year, month, day).unwrap());
    assert_eq!(numbers, [0, 11_017, 20_088, -25_567, 84_006]);
    for (year, month, day) in [(2023, 2, 29), (2100, 2, 29), (2024, 4, 31), (2024, 12, 32), (2024, 13, 1)] {
        assert_eq!(day_number(year, month, day), None);
    }
}
