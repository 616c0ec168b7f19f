//! When one machine is taken.

use arcwise_presolve::scheduling::Time;
use arcwise_search::Work;

use super::profile::LOOK_BACK;

#[derive(Clone, Copy)]
pub struct Booking {
    pub start: Time,
    pub end: Time,
    pub slot: usize,
}

pub struct Agenda {
    /// In order of time.
    bookings: Vec<Booking>,
    longest_set_up: Time,
}

impl Agenda {
    pub fn new(longest_set_up: Time) -> Agenda {
        Agenda { bookings: Vec::new(), longest_set_up }
    }

    pub fn clear(&mut self) {
        self.bookings.clear();
    }

    /// A time from `start` on before which the wanted booking cannot start. If that is `start` itself, it fits there.
    ///
    /// `set_up` gives the idle time between two slots. It is kept to every other booking, not only to the neighbours.
    #[inline]
    pub fn first_fit(&self, wanted: Booking, set_up: impl Fn(usize, usize) -> Time, work: &mut Work) -> Time {
        let (mut start, length) = (wanted.start, wanted.end - wanted.start);
        if let Some(oldest) = self.bookings.len().checked_sub(LOOK_BACK) {
            start = start.max(self.bookings[oldest].start);
        }
        let first = self.bookings.partition_point(|booking| booking.end + self.longest_set_up <= start);
        for booking in &self.bookings[first..] {
            if booking.start >= start + length + self.longest_set_up {
                break;
            }
            if start + length + set_up(wanted.slot, booking.slot) > booking.start {
                start = start.max(booking.end + set_up(booking.slot, wanted.slot));
            }
            *work += 3;
        }
        *work += 20;
        start
    }

    #[inline]
    pub fn book(&mut self, booking: Booking, work: &mut Work) {
        let at = self.bookings.partition_point(|other| (other.start, other.end) <= (booking.start, booking.end));
        self.bookings.insert(at, booking);
        *work += 25 + (self.bookings.len() - at) as Work / 2;
    }
}
