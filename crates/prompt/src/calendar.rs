//! A moment as a date and a time of day, in the Gregorian calendar.

use crate::Time;

const SECONDS_PER_DAY: i64 = 86_400;
/// The calendar repeats after 400 years, which have this many days.
const DAYS_PER_CYCLE: i64 = 146_097;

pub(crate) struct Date {
    pub(crate) year: i64,
    /// From 0.
    pub(crate) month: usize,
    /// From 1.
    pub(crate) day: i64,
    /// From 0.
    pub(crate) day_of_year: i64,
    /// From 0 for Sunday.
    pub(crate) weekday: i64,
    pub(crate) second_of_day: i64,
}

impl Date {
    pub(crate) fn of(time: &Time) -> Self {
        let seconds = time.unix_seconds.saturating_add(time.seconds_east.into());
        let days = seconds.div_euclid(SECONDS_PER_DAY);
        let mut year = 1970 + 400 * days.div_euclid(DAYS_PER_CYCLE);
        let mut day_of_year = days.rem_euclid(DAYS_PER_CYCLE);
        while day_of_year >= days_in(year) {
            day_of_year -= days_in(year);
            year += 1;
        }
        let february = if days_in(year) == 366 { 29 } else { 28 };
        let lengths = [31, february, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
        let mut month = 0;
        let mut day = day_of_year + 1;
        while day > lengths[month] {
            day -= lengths[month];
            month += 1;
        }
        // 1970 began on a Thursday.
        let weekday = (days + 4).rem_euclid(7);
        let second_of_day = seconds.rem_euclid(SECONDS_PER_DAY);
        Self { year, month, day, day_of_year, weekday, second_of_day }
    }

    pub(crate) fn days_since_monday(&self) -> i64 {
        (self.weekday + 6) % 7
    }

    /// The ISO 8601 year and week. A week belongs to the year that has its Thursday.
    pub(crate) fn iso_week(&self) -> (i64, i64) {
        let thursday = self.day_of_year - self.days_since_monday() + 3;
        let (year, thursday) = match thursday {
            ..0 => (self.year - 1, thursday + days_in(self.year - 1)),
            _ if thursday >= days_in(self.year) => (self.year + 1, 0),
            _ => (self.year, thursday),
        };
        (year, thursday / 7 + 1)
    }
}

fn days_in(year: i64) -> i64 {
    365 + i64::from(year % 4 == 0 && (year % 100 != 0 || year % 400 == 0))
}
