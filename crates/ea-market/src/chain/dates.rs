//! When a row's contract expires, and when it was quoted.

use super::{cells::Cells, context::Notes, entry::Dating};
use crate::{
    Date, Error, Moment, calendar,
    cell::{Contract, DateColumn, Stamp, TimeOfDay, Written, is_missing},
    names::Role,
    skipped::Fault,
};

/// A row's trading day, its time, and where they come from.
type When = (Option<Date>, Option<Moment>, Dating);

/// The last row's dates, since the next row's are nearly always the same and calendars are slow.
#[derive(Default)]
pub(super) struct Memory {
    texts: [String; 2],
    when: Option<When>,
    expiry: Option<(Date, Date)>,
}

impl Cells<'_> {
    fn stamp(&self, column: DateColumn, text: &str, time: &str) -> Result<Option<Stamp>, Error> {
        let Some(written) = Written::parse(text) else { return Ok(None) };
        let Some(date) = self.conventions.date(column, written, text, self.row.line)? else { return Ok(None) };
        let zoned = |time: Option<TimeOfDay>| time.map(|time| if self.layout.in_utc { time.or_utc() } else { time });
        let stamp = Stamp::new(date, zoned(written.time));
        if stamp.moment.is_some() {
            return Ok(Some(stamp));
        }
        let Some(full) = Written::parse(time) else { return Ok(Some(Stamp::new(date, zoned(TimeOfDay::parse(time))))) };
        // A collector's clock may run past midnight or be in another zone, so it counts only if it suits the date.
        let other = self.conventions.date(column, full, time, self.row.line).ok().flatten();
        let other = other.map(|day| Stamp::new(day, zoned(full.time)));
        let suits =
            |other: &Stamp| other.session() == stamp.session() || other.moment.is_some_and(|m| m.date() == date);
        Ok(Some(Stamp { date, moment: other.filter(suits).and_then(|other| other.moment) }))
    }

    pub fn expiry(
        &self,
        contract: Option<Contract>,
        memory: &mut Memory,
        notes: &mut Notes,
    ) -> Result<Option<Date>, Fault> {
        let read = |text: &str| match Written::parse(text) {
            Some(written) => self.conventions.date(DateColumn::Expiry, written, text, self.row.line),
            None => Ok(None),
        };
        let first = |role| self.all(role).find_map(|text| read(text).transpose()).transpose();
        let expiry = match (first(Role::Expiry), contract) {
            (Ok(None) | Err(_), Some(contract)) => Some(contract.expiry),
            (Ok(None), None) => first(Role::KeyDate)?,
            (stated, _) => stated?,
        };
        if let (None, Some(note)) = (expiry, &self.context.expiry_note) {
            notes.add(note.clone());
        }
        let Some(expiry) = expiry.or(self.context.expiry) else {
            let fault = || Fault::unreadable(Role::Expiry, self.text(Role::Expiry), "a date (see --expiry)");
            return if self.side.has(Role::Expiry) { Err(fault()) } else { Ok(None) };
        };
        if memory.expiry.is_none_or(|known| known.0 != expiry) {
            memory.expiry = Some((expiry, calendar::last_trading_day(expiry)));
        }
        Ok(memory.expiry.map(|known| known.1))
    }

    pub fn when(&self, memory: &mut Memory) -> Result<When, Fault> {
        let texts = [self.text(Role::Date), self.text(Role::Time)];
        if let Some(when) = memory.when.filter(|_| memory.texts == texts) {
            return Ok(when);
        }
        let stated = self.all(Role::Date).find_map(|text| self.stamp(DateColumn::Main, text, texts[1]).transpose());
        let when = match (stated.transpose()?, self.context.stamp) {
            (Some(stamp), title) => {
                let from_title =
                    title.filter(|title| title.session() == stamp.session()).and_then(|title| title.moment);
                (Some(stamp.session()), stamp.moment.or(from_title), Dating::Column)
            }
            (None, Some(title)) => (Some(title.session()), title.moment, Dating::Title),
            (None, None) if !is_missing(texts[0]) && self.reader.as_of.is_none() => {
                return Err(Fault::unreadable(Role::Date, texts[0], "a date (see --as-of)"));
            }
            (None, None) => return Ok(self.activity()),
        };
        *memory = Memory { texts: texts.map(str::to_owned), when: Some(when), expiry: memory.expiry };
        Ok(when)
    }

    /// When this contract last moved. The latest of these dates a chain that has no other date.
    fn activity(&self) -> When {
        // Only full times count: beside times that have no date, a date alone marks an older trade.
        let moment = |role, time| self.stamp(DateColumn::Other, self.text(role), time).ok().flatten()?.moment;
        if let Some(updated) = moment(Role::Updated, self.text(Role::UpdatedTime)) {
            return (None, Some(updated), Dating::LastUpdate);
        }
        match (moment(Role::Traded, "").max(self.context.saved.and_then(|saved| saved.moment)), self.context.saved) {
            (Some(latest), _) => (None, Some(latest), Dating::Activity),
            (None, Some(saved)) => (None, Some(calendar::close(saved.date)), Dating::Saved),
            (None, None) => (None, None, Dating::Unknown),
        }
    }
}
