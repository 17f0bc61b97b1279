//! Trading days, their sessions and their periods.

use super::zone::{DAY, Zone};
use serde::Deserialize;

#[derive(Clone, Deserialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub struct Calendar {
    pub zone: Zone,
    /// The clock time at which a day starts, from the midnight of its date: −7 hours for the FX day.
    pub day_start: f64,
    /// The length of a period; 0 for the whole day.
    pub period: f64,
    /// When each session opens and closes, on the clock from the day's start, ascending. None: always open.
    pub sessions: Vec<[f64; 2]>,
}

/// The part of one period that lies in one session.
#[derive(Clone, Copy)]
pub struct Span {
    /// The period is (start, end].
    pub start: f64,
    pub end: f64,
    /// The grid runs from `from` to `to`.
    pub from: f64,
    pub to: f64,
    /// When the session opened, which tells sessions apart; 0 if the market never closes.
    pub session: f64,
    /// The trading date, in days since 1970.
    pub date: f64,
}

impl Calendar {
    fn instant(&self, date: f64, since_start: f64) -> f64 {
        self.zone.instants_of(date * DAY + self.day_start + since_start).0
    }

    fn sessions_of(&self, date: f64) -> impl Iterator<Item = [f64; 2]> {
        self.sessions.iter().map(move |session| session.map(|edge| self.instant(date, edge)))
    }

    /// The span that holds `time`; or, while the market is closed, the last instant until which it stays so.
    #[inline(never)]
    pub fn locate(&self, time: f64) -> Result<Span, f64> {
        let guess = ((self.zone.clock_at(time) - self.day_start) / DAY).floor();
        let holds = |date: &f64| time <= self.instant(*date, DAY);
        let date = [guess - 1.0, guess].into_iter().find(holds).unwrap_or(guess + 1.0);
        if self.sessions.is_empty() {
            return Ok(self.span(date, time, None));
        }
        // A session holds its opening instant, even one that would close the day before.
        let mut sessions = [date, date + 1.0]
            .into_iter()
            .flat_map(|date| self.sessions_of(date).map(move |session| (date, session)));
        match sessions.find(|(_, [_, close])| time <= *close) {
            Some((date, [open, close])) if time >= open => {
                Ok(self.span(date, time.max(open + 1.0), Some([open, close])))
            }
            Some((_, [open, _])) => Err(open - 1.0),
            None => Err(time),
        }
    }

    fn span(&self, date: f64, time: f64, session: Option<[f64; 2]>) -> Span {
        let (mut start, mut end) = (self.instant(date, 0.0), self.instant(date, DAY));
        if self.period > 0.0 {
            start += (((time - start) / self.period).ceil() - 1.0) * self.period;
            end = end.min(start + self.period);
        }
        let [open, close] = session.unwrap_or([start, end]);
        let session = session.map_or(0.0, |_| open);
        Span { start, end, from: start.max(open), to: end.min(close), session, date }
    }

    /// The last instant of trading in the period of `span`, and the close of the span's session.
    pub fn ends(&self, span: &Span) -> [f64; 2] {
        let begun = self.sessions_of(span.date).filter(|[open, _]| *open < span.end).last();
        let own = self.sessions_of(span.date).find(|[open, _]| *open == span.session);
        [
            begun.map_or(span.end, |[_, close]| close.min(span.end)),
            own.map_or(f64::INFINITY, |[_, close]| close),
        ]
    }

    /// For how long the market is open in the period of `span`.
    pub fn open_time(&self, span: &Span) -> f64 {
        if self.sessions.is_empty() {
            return span.end - span.start;
        }
        let overlap = |[open, close]: [f64; 2]| (close.min(span.end) - open.max(span.start)).max(0.0);
        self.sessions_of(span.date).map(overlap).sum()
    }
}
