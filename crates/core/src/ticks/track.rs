//! Joining the pieces of one symbol, in order, into what one scan of all of them would have found.

use super::scan::{Carry, Clock, Piece, Scanner, Track};
use super::thin::Part;
use super::{Cause, Fault, Rules};

impl Track {
    /// Unless the input is `whole`, other ticks may come before and after it.
    pub fn new(whole: bool) -> Self {
        Track { carry: Carry { settled: whole, ..Carry::default() }, ..Track::default() }
    }

    fn absorb(&mut self, other: &Track) {
        self.counts += other.counts;
        let earlier = |own: &[f64; 2]| self.earliest.is_none_or(|[_, known]| own[1] < known);
        self.earliest = other.earliest.filter(earlier).or(self.earliest);
    }

    /// Goes on with `next`, or with none ends the input. Gives the parts that come before those of `next`: its head
    /// can be judged now that the records before it are known.
    #[inline(never)]
    pub fn join(&mut self, rules: &Rules, next: Option<Track>) -> Result<Vec<Part>, Fault> {
        let clock = Clock::default();
        let mut scanner = Scanner::new(rules, &clock, std::mem::take(&mut self.carry));
        next.iter().flat_map(|next| &next.head).try_for_each(|&record| scanner.take_record(record))?;
        let Piece { track: seam, parts } = scanner.finish(next.is_none());
        self.absorb(&seam);
        self.head.extend(seam.head);
        self.carry = seam.carry;
        let Some(next) = next else { return Ok(parts) };
        let latest = self.carry.latest.unwrap_or(f64::NEG_INFINITY);
        if let Some([line, _]) = next.earliest.filter(|&[_, time]| time < latest - rules.max_disorder) {
            return Err(Fault::new(Cause::Disorder, line, b""));
        }
        self.absorb(&next);
        if next.carry.settled {
            self.carry = Carry { latest: next.carry.latest.map(|own| own.max(latest)), ..next.carry };
        }
        Ok(parts)
    }

    /// The times between which every tick has been seen and passed on, if nothing comes before a `whole` input.
    pub fn sure_between(&self, rules: &Rules, whole: bool) -> [f64; 2] {
        let (Some([_, earliest]), Some(latest)) = (self.earliest, self.carry.latest) else {
            return [f64::NEG_INFINITY; 2];
        };
        let waiting = self.carry.recent.iter().skip(self.carry.judged);
        let until = waiting.fold(latest - rules.max_disorder, |until, tick| until.min(tick[0]));
        [if whole { f64::NEG_INFINITY } else { earliest + rules.max_disorder }, until]
    }
}
